// The forecast that the data and the choices ask for, or what stands in its way.
import { computed } from '@preact/signals-core';
import { type FitOptions, futureTimes, type ModelInfo, type NamedDay, type SampleOptions } from 'scoregrad-wasm';
import { count, every, quoted, stepName, whole } from '../../words.js';
import { awaited } from '../core/awaited.js';
import { read } from '../data/reading.js';
import { type Rows, selection, type Selection } from '../data/selection.js';
import { choices, type Choices, savedModel } from '../inputs.js';
import { isRefused, sentences } from './assumption.js';
import { holidays, markedDays } from './calendar.js';
import { driversOf } from './drivers.js';
import { MOST_STEPS_AHEAD, type Span, stepsIn, suggestedSpan } from './horizon.js';
import { usualPaths } from './paths.js';

/** The engine's own minimum, which it would report only once training starts. */
const FEWEST_ROWS = 8;

export interface Plan extends Selection {
  training: FitOptions;
  sampling: SampleOptions;
  /** The covariates over the horizon. */
  future: Rows | undefined;
  /** What was assumed in it, in sentences. */
  assumed: string[];
  /** The times after the history, as far as any forecast could reach. */
  ahead: Float64Array;
  markedDays: NamedDay[];
  /** Those that led to this plan. */
  choices: Choices;
}

/** How a column combines over time changes only how paths are read, so a forecast does not depend on it. */
export const forTraining = (history: Rows): Rows => ({
  ...history,
  columns: history.columns.map((column) => ({ ...column, aggregate: undefined })),
});

function misfit({ targets, covariates, frequency }: Selection, info: ModelInfo): string | undefined {
  const present = new Set([...targets, ...covariates]);
  const absent = [...info.series, ...info.covariates].filter((name) => !present.has(name));
  if (absent.length > 0) return `The saved model needs ${quoted(absent)}, which this data does not have.`;
  const [own, its] = [frequency, info.frequency].map((one) => (one === 'business-day' ? 'P1D' : one));
  if (own === its) return undefined;
  return `The saved model needs rows of another frequency: “${every(info.frequency)}”, where this data has “${every(frequency)}”.`;
}

/** Why no settings could make a forecast of this data. */
const dataObstacle = computed(() => {
  const [of, info] = [selection.value, savedModel.value?.model.info];
  if (!of) return 'There is no data to forecast.';
  if (info) return misfit(of, info);
  if (of.targets.length === 0) return 'No column is marked “Forecast”. Mark at least one above.';
  const rows = of.history.time.length;
  return rows < FEWEST_ROWS
    ? `A forecast needs ${FEWEST_ROWS} rows or more, and this has ${count(rows, 'row')}.`
    : undefined;
});

/** The times that a forecast could have. They depend on closed days, so the package is asked. */
export const ahead = awaited(
  () => {
    if (dataObstacle.value) return undefined;
    const { history, targets, covariates, timeZone } = selection.value!;
    return {
      history: forTraining(history),
      horizon: MOST_STEPS_AHEAD,
      holidays: holidays.value,
      timeZone,
      targets,
      covariates,
    };
  },
  ({ history, ...options }) => futureTimes(history, options),
);

export const span = computed((): Span | undefined => {
  const [of, typed, fixed] = [selection.value, choices.horizon.value, savedModel.value?.model.info.horizon];
  if (fixed !== undefined) return { amount: fixed, unit: 'step' };
  return of && (typed?.frequency === of.frequency ? typed : suggestedSpan(of));
});

const steps = computed(() => {
  const times = ahead.result.value;
  return times && span.value ? stepsIn(span.value, selection.value!.frequency, times) : NaN;
});

/** The forecast's times. */
export const times = computed(() =>
  steps.value <= MOST_STEPS_AHEAD && !Number.isNaN(span.value?.amount)
    ? ahead.result.value!.slice(0, steps.value)
    : undefined,
);

export const drivers = computed(() =>
  times.value ? driversOf(selection.value!, times.value, choices.assumptions.value) : [],
);

export const obstacle = computed(() => {
  if (dataObstacle.value) return dataObstacle.value;
  if (Number.isNaN(span.value!.amount)) return 'Correct “How far ahead”.';
  if (steps.value > MOST_STEPS_AHEAD)
    return `That is more than ${whole(MOST_STEPS_AHEAD)} ${stepName(selection.value!.frequency)}s. Look less far ahead, or choose a longer “Frequency” under “Something read wrongly?”.`;
  if (Object.values(choices.advanced.value).some(Number.isNaN)) return 'Correct the marked entry under “Advanced”.';
  const inUse = new Set(drivers.value.filter(({ lacking }) => lacking.length > 0).map(({ name }) => name));
  const refused = choices.assumptions.value.find(([name, assumption]) => inUse.has(name) && isRefused(assumption));
  return refused && `Correct the future values of “${refused[0]}”.`;
});

export const isSettled = computed(() => !read.isPending.value && !ahead.isPending.value && !markedDays.isPending.value);

/** The paths that are drawn unless the user sets their number. The paper's model is too slow for more than its own. */
export const automaticPaths = computed(() => {
  const { preset } = savedModel.value?.model.info ?? choices.advanced.value;
  if (preset === 'paper' || !times.value) return undefined;
  return usualPaths(times.value.length * selection.value!.targets.length);
});

export const plan = computed((): Plan | undefined => {
  const [of, time] = [selection.value, times.value];
  if (!of || !time || obstacle.value) return undefined;
  const { targets, covariates, timeZone, frequency } = of;
  const fixed = savedModel.value?.model.info;
  const { preset, sde, encoder } = fixed ?? choices.advanced.value;
  const { trainingSteps, predictor, corrector, samplerSteps, samples, seed, device } = choices.advanced.value;
  const pretrained = fixed ? fixed.pretrained?.name : choices.secondOpinion.value ? ('chronos-2' as const) : undefined;
  const learning = { preset, pretrained, sde, encoder, seasons: fixed?.seasons, training: { steps: trainingSteps } };
  const columns = drivers.value.map(({ name, values }) => ({ name, values }));
  return {
    ...of,
    training: { ...learning, horizon: time.length, targets, covariates, holidays: holidays.value, timeZone, seed },
    sampling: {
      seed,
      device,
      samples: samples ?? automaticPaths.value,
      sampler: { predictor, corrector, steps: samplerSteps },
    },
    future: columns.length > 0 ? { time, columns } : undefined,
    assumed: sentences(drivers.value.flatMap(({ name, words }) => words.map((said): [string, string] => [name, said]))),
    ahead: ahead.result.value!,
    markedDays: markedDays.result.value ?? [],
    choices: { ...choices.snapshot(), horizon: { ...span.value!, frequency } },
  };
});

/** The plan, for a job that has waited for `isSettled`. Without one it throws the reason. */
export function requirePlan(): Plan {
  const failure = ahead.error.value;
  if (plan.value) return plan.value;
  throw failure instanceof Error ? failure : new Error(obstacle.value);
}
