// Step 2: how far to look ahead, the calendar, and the button that starts the work.
import { fit, futureTimes, holidayDays, type Model } from 'scoregrad-wasm';
import { createHolidays } from '../calendar/holidays.js';
import type { createZone } from '../calendar/zone.js';
import type { Selection } from '../data/selection.js';
import { card, disclosure, div, el, fill } from '../ui/dom.js';
import { createTask, type Reporting } from '../ui/task.js';
import { count, moment, quoted, stepName, whole } from '../words.js';
import { createAdvanced } from './advanced.js';
import { createComparison } from './comparison.js';
import { createDrivers } from './drivers.js';
import { createHorizon } from './horizon.js';
import { MOST_STEPS_AHEAD, type Outcome, type Plan } from './plan.js';

interface SetupOptions {
  offerGpu: boolean;
  modelOpener: HTMLElement;
  zone: ReturnType<typeof createZone>;
  /** Resolves once the data has been read with the latest corrections. */
  dataSettled: () => Promise<void>;
  /** Something that a forecast depends on has changed. */
  onChange: () => void;
  onForecast: (outcome: Outcome, tab: string | undefined) => void;
}

/** Why a forecast cannot start, if it cannot. */
function obstacle({ targets, covariates, frequency }: Selection, steps: number, saved: Model | undefined) {
  const present = new Set([...targets, ...covariates]);
  const absent = saved ? [...saved.info.series, ...saved.info.covariates].filter((name) => !present.has(name)) : [];
  if (absent.length > 0) return `The saved model needs ${quoted(absent)}, which this data does not have.`;
  if (targets.length === 0) return 'No column is marked “Forecast”. Mark at least one above.';
  if (steps <= MOST_STEPS_AHEAD) return undefined;
  return `That is more than ${whole(MOST_STEPS_AHEAD)} ${stepName(frequency)}s. Look less far ahead, or choose a longer “Frequency” under “Something read wrongly?”.`;
}

export function createSetupCard({ offerGpu, modelOpener, zone, dataSettled, onChange, onForecast }: SetupOptions) {
  const summary = el('p', { className: 'summary' });
  const { root } = card(2, 'Look ahead', summary, modelOpener);
  const horizon = createHorizon(
    () => changed(true),
    () => task.trigger.click(),
  );
  const holidays = createHolidays(() => changed(true));
  const drivers = createDrivers(() => changed(false));
  const advanced = createAdvanced(offerGpu);
  const comparison = createComparison(currentPlan, modelFor, root);
  const task = createTask({
    label: 'Forecast',
    failure: 'The forecast could not be made.',
    fields: root,
    work: forecast,
  });
  task.trigger.classList.add('go');
  root.classList.add('setup');
  root.append(
    div('inline', ...horizon.fields, ...holidays.fields, zone.root, task.trigger),
    zone.remarks,
    holidays.proposal,
    drivers.root,
    task.status,
    div('extras', holidays.ownDays, disclosure('Advanced', advanced.root, comparison.root)),
  );
  // The card sticks to the window's foot only while it is small, so what opens in it would else jump out of sight.
  root.addEventListener('toggle', ({ target }) => (target as HTMLElement).scrollIntoView({ block: 'nearest' }), true);

  let selection: Selection | undefined;
  let saved: Model | undefined;
  /** The last model trained, which serves again until the data or a training setting changes. */
  let trained: { model: Model; history: Plan['history']; settings: string } | undefined;
  let calendar: { selection: Selection; holidays: string; ahead: Promise<Float64Array> } | undefined;
  let changes = 0;
  let tabToOpen: string | undefined;

  /** The times that a forecast could have. They depend on closed days, so the package is asked. */
  function timesAhead(of: Selection): Promise<Float64Array> {
    const { history, targets, covariates, timeZone } = of;
    const key = JSON.stringify(holidays.value() ?? null);
    if (calendar?.selection !== of || calendar.holidays !== key) {
      const options = { horizon: MOST_STEPS_AHEAD, holidays: holidays.value(), timeZone, targets, covariates };
      calendar = { selection: of, holidays: key, ahead: futureTimes(history, options) };
      calendar.ahead.catch(() => (calendar = undefined));
    }
    return calendar.ahead;
  }

  async function currentPlan(): Promise<Plan> {
    await dataSettled();
    const [own, loaded, stepsAmong, days] = [selection!, saved, horizon.reader(), holidays.value()];
    const { targets, covariates, timeZone } = own;
    const { preset, sde, encoder, seasons } = loaded?.info ?? advanced.training();
    const settings = {
      ...advanced.training(),
      preset,
      sde,
      encoder,
      seasons,
      targets,
      covariates,
      holidays: days,
      timeZone,
    };
    const sampling = advanced.sampling();
    const ahead = obstacle(own, 0, loaded) ? new Float64Array() : await timesAhead(own);
    const steps = stepsAmong(ahead);
    const problem = obstacle(own, steps, loaded);
    if (problem) throw new Error(problem);
    return {
      ...own,
      ...drivers.plan(own, ahead.slice(0, steps)),
      training: { ...settings, horizon: steps },
      sampling,
      ahead,
      holidays: days ? await holidayDays(days) : [],
    };
  }

  async function modelFor({ history, training, sampling }: Plan, reporting: Reporting): Promise<Model> {
    const settings = JSON.stringify(training);
    if (trained?.history !== history || trained.settings !== settings)
      trained = {
        model: await fit(history, { ...training, ...sampling, ...reporting }),
        history,
        settings,
      };
    return trained.model;
  }

  async function forecast(reporting: Reporting): Promise<void> {
    const tab = tabToOpen;
    tabToOpen = undefined;
    await dataSettled();
    const [loaded, changesAtStart] = [saved, changes];
    const plan = await currentPlan();
    const model = loaded ?? (await modelFor(plan, reporting));
    const result = await model.forecast(plan.history, { ...plan.sampling, future: plan.future, ...reporting });
    onForecast({ ...plan, model, loaded: loaded !== undefined, forecast: result }, tab);
    if (changes !== changesAtStart) onChange();
  }

  function describe(of: Selection, steps: number, last?: number): void {
    const { targets, covariates } = of;
    const problem = obstacle(of, steps, saved);
    const helped = covariates.length > 0 ? `, helped by ${quoted(covariates)}` : '';
    const until = last === undefined ? '' : `, up to ${moment(last, of)}`;
    summary.classList.toggle('problem', problem !== undefined);
    fill(
      summary,
      problem ??
        `${count(targets.length, 'series', 'series')}${helped}${until}. ${saved ? 'No training is needed.' : 'It learns from your data alone.'}`,
    );
  }

  async function showTimes(of: Selection): Promise<void> {
    // If this fails, pressing Forecast says why.
    const ahead = await timesAhead(of).catch(() => undefined);
    if (!ahead || of !== selection) return;
    const steps = horizon.reader()(ahead);
    describe(of, steps, ahead[steps - 1]);
    if (steps > 0 && steps <= MOST_STEPS_AHEAD) drivers.use(of, ahead.slice(0, steps));
  }

  function changed(timesMayDiffer: boolean): void {
    changes++;
    onChange();
    task.forgetOutcome();
    if (!selection || !timesMayDiffer) return;
    describe(selection, 0);
    if (!obstacle(selection, 0, saved)) void showTimes(selection);
  }

  function refresh(): void {
    root.hidden = !selection;
    advanced.lockLearning(saved !== undefined);
    comparison.reset();
    if (selection) {
      horizon.use(selection, saved?.info.horizon);
      holidays.use(selection, saved?.info);
    }
    if (!selection?.covariates.length) drivers.root.hidden = true;
    changed(true);
  }

  advanced.root.oninput = () => changed(false);

  return {
    root,
    isBusy: task.isRunning,
    chooseHolidays: (code: string | undefined) => holidays.choose(code),
    /** Forecasts as if the button were pressed, over `steps` if given, and opens `tab` of the results. */
    run(tab?: string, steps?: number): void {
      if (steps !== undefined) {
        horizon.setSteps(steps);
        changed(true);
      }
      tabToOpen = tab;
      void task.restart();
    },
    useSelection: (next: Selection | undefined) => {
      if (!next) {
        task.cancel();
        drivers.forget();
      }
      selection = next;
      refresh();
    },
    useModel: (model: Model | undefined) => {
      saved = model;
      refresh();
    },
  };
}
