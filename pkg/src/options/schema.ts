// The names, types and ranges of every option. The engine checks what depends on the data.
import type * as Engine from '../engine-types.js';
import type { ReadOptions } from '../read-types.js';
import { packTable } from '../table.js';
import type { AlarmOptions, BacktestOptions, Control, FitOptions, Limits, SampleOptions, Sampler } from '../types.js';
import { checkHolidays, checkTimeZone } from './calendar.js';
import {
  type Check,
  check,
  finite,
  isRecord,
  listOf,
  number,
  object,
  oneOf,
  orNull,
  recordOf,
  text,
  whole,
} from './checks.js';

/** Makes the compiler insist on one check for each option of the public type. */
type ChecksOf<Options> = { [K in keyof Options]-?: Check<Options[K]> };

const names = listOf(text);
const positive = number('a number above 0', (n) => n > 0);

const flag = check('true or false', (value) => typeof value === 'boolean');

const control = {
  seed: whole(0, Number.MAX_SAFE_INTEGER),
  device: oneOf('auto', 'cpu', 'webgpu'),
  signal: check(
    'an AbortSignal',
    (value): value is AbortSignal => typeof (value as AbortSignal | null)?.throwIfAborted === 'function',
  ),
  onProgress: check('a function', (value): value is Control['onProgress'] => typeof value === 'function'),
} satisfies ChecksOf<Control>;

const training = {
  ...control,
  horizon: whole(1, 2000),
  targets: names,
  covariates: names,
  holidays: checkHolidays,
  timeZone: checkTimeZone,
  relations: flag,
  seasons: listOf(whole(2, 100_000), 4),
  preset: oneOf('default', 'paper'),
  pretrained: oneOf('chronos-2'),
  sde: oneOf('vp', 've', 'sub-vp'),
  noiseRange: object({ min: positive, max: positive }),
  noiseLevels: whole(2, 2000),
  encoder: oneOf('smoothing', 'gru', 'lstm', 'tcn', 'attention'),
  training: object({ steps: whole(1, 1_000_000), learningRate: positive }),
} satisfies ChecksOf<FitOptions>;

const sampler = object({
  predictor: oneOf('exponential', 'probability-flow', 'euler-maruyama', 'reverse-diffusion', 'ancestral', 'none'),
  corrector: oneOf('langevin', 'annealed-langevin', 'none'),
  steps: whole(1, 2000),
  correctorSteps: whole(0, 100),
  snr: number('a number above 0 and at most 1', (n) => n > 0 && n <= 1),
} satisfies ChecksOf<Sampler>);

const limits = object({
  min: orNull(finite),
  max: orNull(finite),
  integer: flag,
  relations: flag,
} satisfies ChecksOf<Limits>);

/** What a backtest and a search for alarms take too. */
const drawing = {
  ...control,
  samples: whole(1, 100_000),
  future: packTable,
  sampler,
  limits,
  seriesLimits: recordOf(limits),
  relations: flag,
};

const sampling = { ...drawing, given: packTable, forecastCovariates: flag } satisfies ChecksOf<SampleOptions>;

const alarms = {
  from: number('a time in epoch milliseconds'),
  level: number('a number between 0 and 1', (n) => n > 0 && n < 1),
  minDuration: whole(1, 1_000_000),
} satisfies ChecksOf<AlarmOptions>;

const backtesting = {
  ...training,
  ...drawing,
  windows: whole(1, 1000),
  compare: listOf(sampler),
} satisfies ChecksOf<BacktestOptions>;

const aggregate = oneOf('sum', 'mean', 'first', 'last', 'min', 'max');

const reading = {
  encoding: text,
  delimiter: text,
  sheet: text,
  headerRow: whole(0, 1_000_000),
  layout: oneOf('wide', 'long', 'periods-across', 'year-by-month'),
  timeColumn: orNull(text),
  idColumns: names,
  valueColumns: names,
  countColumn: check('a name', (value): value is string => typeof value === 'string' && value.trim() !== ''),
  dateOrder: oneOf('day-first', 'month-first', 'year-first'),
  timeFormat: oneOf('year', 'digits', 'excel', 'epoch-seconds', 'epoch-milliseconds', 'index'),
  timeZone: text,
  firstYear: whole(1, 9900),
  fiscalYearStart: whole(1, 12),
  fiscalYearNamedBy: oneOf('start', 'end'),
  decimal: oneOf('.', ','),
  missing: listOf(
    check(
      'a string or a finite number',
      (value): value is string | number => typeof value === 'string' || Number.isFinite(value),
    ),
  ),
  dash: oneOf('missing', 'zero'),
  frequency: text,
  aggregate: (value, name) => (isRecord(value) ? recordOf(aggregate) : aggregate)(value, name),
  partialSteps: oneOf('drop', 'keep'),
  absent: oneOf('missing', 'zero'),
  totals: recordOf(names),
  measures: recordOf(text),
} satisfies ChecksOf<ReadOptions>;

/** Selects a variant of the sampler for the project's own benchmarks and tests. It is no part of the API. */
const ENGINE = Symbol.for('scoregrad-wasm.engine');

export const checkControl = (options: unknown) => object(control)(options, '');
export const checkRead = (options: unknown) => object(reading)(options, '');
/** `fit` takes the sampling options too, so that one object can serve it and `forecast`. */
export const checkFit = (options: unknown) => object({ ...training, ...sampling }, ['horizon'])(options, '');
export const checkUpdate = (options: unknown) => object({ ...training, ...sampling })(options, '');
export const checkModelBacktest = (options: unknown) =>
  object({ ...drawing, windows: backtesting.windows })(options, '');
export const checkBacktest = (options: unknown) => object(backtesting, ['horizon'])(options, '');
export const checkAnomalies = (options: unknown) =>
  object({ ...training, ...drawing, ...alarms }, ['horizon'])(options, '');
export const checkModelAnomalies = (options: unknown) => object({ ...drawing, ...alarms })(options, '');

export const checkTrace = (options: unknown) => object({ ...drawing, series: names }, ['series'])(options, '');

export function checkSample(options: unknown) {
  const engine = isRecord(options) ? (options as Record<symbol, Engine.Engine>)[ENGINE] : undefined;
  return { ...object(sampling)(options, ''), ...(engine === undefined ? {} : { engine }) };
}

export type CheckedFit = ReturnType<typeof checkFit>;
export type CheckedSample = ReturnType<typeof checkSample>;

function keep<T extends object>(options: T, wanted: (key: string) => boolean): Partial<T> {
  return Object.fromEntries(Object.entries(options).filter(([key]) => wanted(key))) as Partial<T>;
}

export const trainingPart = (options: CheckedFit): Partial<CheckedFit> => keep(options, (key) => key in training);
export const samplingPart = (options: CheckedFit): CheckedSample => keep(options, (key) => key in sampling);

/** The options that the client acts on itself. */
const FOR_CLIENT = ['device', 'signal', 'onProgress', 'future'] as const;

export type EnginePart<Options> = Omit<Options, (typeof FOR_CLIENT)[number]>;

export const enginePart = <Options extends object>(options: Options) =>
  keep(options, (key) => !FOR_CLIENT.some((own) => own === key)) as EnginePart<Options>;

type Unread<Given, Read> = Exclude<keyof EnginePart<Given>, keyof Read>;
type None<Names extends never> = Names;

/** The engine passes over a name that it does not know, so the compiler must not. */
export type UnreadOptions = [
  None<Unread<FitOptions, Engine.FitOptions>>,
  None<Unread<NonNullable<FitOptions['training']>, Engine.Training>>,
  None<Unread<SampleOptions, Engine.SampleOptions>>,
  None<Unread<Sampler, Engine.SamplerOptions>>,
  None<Unread<Limits, Engine.LimitOptions>>,
  None<Unread<AlarmOptions, Engine.AlarmOptions>>,
  None<Unread<BacktestOptions, Engine.FitOptions & Engine.SampleOptions & Engine.BacktestOptions>>,
  None<Unread<ReadOptions, Engine.ReadOptions>>,
];
