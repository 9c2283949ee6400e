// Step 2: how far to look ahead, and the button that starts the work.
import { fit, type Model } from 'scoregrad-wasm';
import { firstRows, type Selection } from '../data/selection.js';
import { card, disclosure, div, el, fill } from '../ui/dom.js';
import { markInvalid, wholeNumber } from '../ui/fields.js';
import { createTask, type Reporting } from '../ui/task.js';
import { count, quoted, span, stepName } from '../words.js';
import { createAdvanced } from './advanced.js';
import { createComparison } from './comparison.js';
import { MOST_STEPS_AHEAD, type Outcome, type Plan, suggestHorizon } from './plan.js';

interface SetupOptions {
  offerGpu: boolean;
  modelOpener: HTMLElement;
  /** Something that a forecast depends on has changed. */
  onChange: () => void;
  onForecast: (outcome: Outcome) => void;
}

/** Why a forecast cannot start, if it cannot. */
function obstacle(
  { targets, covariates, future, frequency }: Selection,
  horizon: number,
  saved: Model | undefined,
): string | undefined {
  const present = new Set([...targets, ...covariates]);
  const absent = saved ? [...saved.info.series, ...saved.info.covariates].filter((name) => !present.has(name)) : [];
  if (absent.length > 0) return `The saved model needs ${quoted(absent)}, which this data does not have.`;
  if (targets.length === 0) return 'No column is marked “Forecast”. Mark at least one above.';
  const known = future?.time.length ?? 0;
  if (covariates.length === 0 || !(known < horizon)) return undefined;
  const remedy = `Add ${count(horizon - known, 'row')} with only those values${known > 0 && !saved ? ', or look less far ahead' : ''}.`;
  return `What is known in advance (${quoted(covariates)}) is needed for ${span(horizon, frequency)} ahead, and the data has it for ${known}. ${remedy}`;
}

export function createSetupCard({ offerGpu, modelOpener, onChange, onForecast }: SetupOptions) {
  const { root } = card(2, 'Look ahead', modelOpener);
  const horizon = wholeNumber('How far ahead', 1, MOST_STEPS_AHEAD, '');
  const unit = el('span', { className: 'unit' });
  const summary = el('p', { className: 'summary' });
  const advanced = createAdvanced(offerGpu);
  const comparison = createComparison(currentPlan, root);
  const task = createTask({
    label: 'Forecast',
    failure: 'The forecast could not be made.',
    fields: root,
    work: forecast,
  });
  root.append(
    div('inline', horizon.root, unit, task.trigger, summary),
    task.status,
    disclosure('Advanced', advanced.root, comparison.root),
  );

  let selection: Selection | undefined;
  let saved: Model | undefined;
  /** The last model trained, which serves again until the data or a training setting changes. */
  let trained: { model: Model; history: Plan['history']; settings: string } | undefined;
  /** The frequency for which the user typed a horizon. */
  let typedFor: string | undefined;
  let changes = 0;

  function currentPlan(): Plan {
    const { targets, covariates } = selection!;
    const { preset, sde, encoder, seasons } = saved?.info ?? advanced.training();
    const training = {
      ...advanced.training(),
      preset,
      sde,
      encoder,
      seasons,
      horizon: horizon.value()!,
      targets,
      covariates,
    };
    return { ...selection!, training, sampling: advanced.sampling() };
  }

  async function modelFor({ history, training }: Plan, reporting: Reporting): Promise<Model> {
    const settings = JSON.stringify(training);
    if (trained?.history !== history || trained.settings !== settings)
      trained = { model: await fit(history, { ...training, ...reporting }), history, settings };
    return trained.model;
  }

  async function forecast(reporting: Reporting): Promise<void> {
    const [plan, loaded, changesAtStart] = [currentPlan(), saved, changes];
    const problem = obstacle(plan, plan.training.horizon, loaded);
    if (problem) throw new Error(problem);
    const model = loaded ?? (await modelFor(plan, reporting));
    const future = plan.future && firstRows(plan.future, plan.training.horizon);
    onForecast({
      ...plan,
      model,
      loaded: loaded !== undefined,
      forecast: await model.forecast(plan.history, { ...plan.sampling, future, ...reporting }),
    });
    if (changes !== changesAtStart) onChange();
  }

  function changed(): void {
    changes++;
    onChange();
    if (!selection) return;
    const { targets, covariates, frequency } = selection;
    const problem = obstacle(selection, horizon.value() ?? 0, saved);
    unit.textContent = `${stepName(frequency)}${horizon.value() === 1 ? '' : 's'}`;
    summary.classList.toggle('problem', problem !== undefined);
    task.forgetOutcome();
    fill(
      summary,
      problem ??
        `${count(targets.length, 'series', 'series')}${covariates.length > 0 ? `, helped by ${quoted(covariates)}` : ''}. ${saved ? 'No training is needed.' : 'It learns from your data alone.'}`,
    );
  }

  function refresh(): void {
    root.hidden = !selection;
    horizon.control.disabled = saved !== undefined;
    advanced.lockLearning(saved !== undefined);
    comparison.reset();
    if (selection && (saved || typedFor !== selection.frequency)) {
      horizon.control.valueAsNumber = saved?.info.horizon ?? suggestHorizon(selection);
      markInvalid(horizon.control, '');
      typedFor = undefined;
    }
    changed();
  }

  horizon.control.required = true;
  horizon.control.onkeydown = ({ key }) => void (key === 'Enter' && task.trigger.click());
  horizon.control.oninput = () => {
    typedFor = selection?.frequency;
    changed();
  };
  advanced.root.oninput = changed;

  return {
    root,
    useSelection: (next: Selection | undefined) => {
      if (!next) task.cancel();
      selection = next;
      refresh();
    },
    useModel: (model: Model | undefined) => {
      saved = model;
      refresh();
    },
  };
}
