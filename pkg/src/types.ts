import type { Forecast } from './forecast-types.js';
import type { ColumnAccount } from './read-types.js';

export type * from './forecast-types.js';

export interface Column extends ColumnAccount {
  name: string;
  /** NaN or `null` marks a missing value. */
  values: ArrayLike<number | null>;
}

/** Times are epoch milliseconds, ascending. A time written without a zone is read as UTC. */
export interface Table {
  time: ArrayLike<number>;
  columns: Column[];
  /** The default of the `timeZone` option. `readTable` sets it when it is given a zone. */
  timeZone?: string;
  /** The month, 1 to 12, in which the table's fiscal years begin. `readTable` sets it when it is given or finds one. */
  fiscalYearStart?: number;
}

/** Something guessed, dropped or repaired, in words a spreadsheet user understands. */
export interface Note {
  code: string;
  message: string;
  /** The series that it is about. */
  series?: string[];
}

export type Device = 'cpu' | 'webgpu';

export interface Progress {
  /**
   * In order: `prepare`, `train-scaling` (default preset only), `train-score`, then `sample` or `evaluate`.
   * `pretrained` adds `download` and `load-weights`, which count bytes, and a stage of its own name.
   */
  stage: string;
  done: number;
  total: number;
  /** The mean training loss since the last report. */
  loss?: number;
  device?: Device;
}

export interface Control {
  /** A whole number from 0 to 2^53 - 1. The same seed gives the same result. Default 0. */
  seed?: number;
  /** `webgpu` fails with the code `webgpu-unavailable` rather than fall back. Default `auto`. */
  device?: 'auto' | Device;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export type Preset = 'default' | 'paper';
export type Sde = 'vp' | 've' | 'sub-vp';
export type Encoder = 'smoothing' | 'gru' | 'lstm' | 'tcn' | 'attention';

/** `time` is UTC midnight of the date, or any other instant of that day in the time zone. */
export interface NamedDay {
  time: number;
  name: string;
}

export type HolidayOption = string | (string | NamedDay)[];

export interface HolidayRegion {
  /** ISO 3166: `DE` or `DE-BY`. */
  code: string;
  /** `Germany` or `Germany: Bayern`. */
  name: string;
}

export interface CalendarOptions {
  /**
   * Public holidays by ISO 3166 code (`US`, `DE`, `ES-MD`, `GB-ENG`), or your own days, past and future.
   * Days of one name share an effect. A list may mix both.
   */
  holidays?: HolidayOption;
  /** The IANA zone whose clock and calendar the series follow. Default: the table's own, or else UTC. */
  timeZone?: string;
}

export interface FitOptions extends Control, CalendarOptions {
  /** Steps to forecast, 1 to 2,000. Closed times, which never have a value, are skipped and do not count. */
  horizon: number;
  /** Default: every column that is not a covariate. `sales` can stand for every item's `ID / sales`. */
  targets?: string[];
  /**
   * Columns that are known for the future too, such as a flag or a planned price. One named `ID / price` belongs to
   * the targets named `ID / …` alone, and `price` can stand for all of them.
   */
  covariates?: string[];
  /** Up to four season lengths in steps (2 to 100,000), or `[]` for none. Default: found from the frequency and the data. */
  seasons?: number[];
  /** `false` finds no exact relations: sums, fixed totals, orders, and series that never fall. Default `true`. */
  relations?: boolean;
  /** A preset only fills in other options. `paper` is the published configuration. */
  preset?: Preset;
  /** Adds a pretrained forecaster's opinion. Its weights, 478 MB, are fetched once, or given through `configure`. */
  pretrained?: 'chronos-2';
  /** Default `vp`. */
  sde?: Sde;
  /** The lowest and highest β (`vp`, `sub-vp`) or σ (`ve`), with 0 < min < max. */
  noiseRange?: { min?: number; max?: number };
  /** Train on this many fixed noise levels (2 to 2,000): DDPM with `vp`, SMLD with `ve`. Default: continuous. */
  noiseLevels?: number;
  /** Default `smoothing`, or `gru` with the `paper` preset, which takes every encoder but `smoothing`. */
  encoder?: Encoder;
  training?: {
    /** Optimiser steps for each trained stage, 1 to 1,000,000. Default: chosen from the data. */
    steps?: number;
    /** The peak learning rate, above 0. */
    learningRate?: number;
  };
}

export interface Sampler {
  /** `exponential` (the default preset's) and `probability-flow` need few steps. */
  predictor?:
    'exponential' | 'probability-flow' | 'euler-maruyama' | 'reverse-diffusion' | 'ancestral' | 'none' | (string & {});
  corrector?: 'langevin' | 'annealed-langevin' | 'none';
  /** 1 to 2,000. Default 8 for the few-step predictors and 100 for the others. */
  steps?: number;
  /** Corrector moves at each step, 0 to 100. Default 1, or 5 with no predictor. */
  correctorSteps?: number;
  /** The corrector's signal-to-noise ratio, above 0 and at most 1. Default 0.16. */
  snr?: number;
}

/**
 * By default a series that was never negative stays so, and one of whole numbers stays whole.
 * A ceiling or floor that the history keeps touching is a bound too.
 */
export interface Limits {
  /** `null` switches the bound off. */
  min?: number | null;
  max?: number | null;
  integer?: boolean;
  /** `false` frees the series from the exact relations that it is part of. */
  relations?: boolean;
}

export interface SampleOptions extends Control {
  /** Sample paths, 1 to 100,000. Default 100. */
  samples?: number;
  /** The covariates over the horizon. */
  future?: Table;
  /** Forecasts the covariate values that `future` lacks, in place of refusing. Each path gets values of its own. */
  forecastCovariates?: boolean;
  /**
   * Known or assumed future values of some forecast series; NaN leaves a cell free. Every path passes
   * through them, and the other cells are drawn given them.
   */
  given?: Table;
  /** `false` does not hold the paths to the model's exact relations. Default `true`. */
  relations?: boolean;
  sampler?: Sampler;
  /** Bounds and rounding for every series. */
  limits?: Limits;
  /** The same for single series, by name. These win over `limits`. */
  seriesLimits?: Record<string, Limits>;
}

export interface ModelInfo {
  horizon: number;
  frequency: string;
  /** These two are present if the model was trained with them. */
  timeZone?: string;
  holidays?: (string | NamedDay)[];
  series: string[];
  covariates: string[];
  seasons: number[];
  preset: Preset;
  sde: Sde;
  encoder: Encoder;
  /** The second opinion: its weights' hash, and its share in each quantile, between 0 and 1. */
  pretrained?: { name: 'chronos-2'; sha256: string; weight: number };
  /** What held in the training rows, and holds in every path. */
  relations: Relation[];
  /** Series whose values follow another's earlier ones. */
  leads: Lead[];
  /** The few pairs of series whose surprises go together most, strongest first. */
  links: { series: [string, string]; correlation: number }[];
}

/** What `pretrained` would add to a forecast. */
export interface PretrainedCost {
  /** The weights' URL or path. */
  source: string;
  /** Their size, and how much of that is still to be fetched. */
  bytes: number;
  download: number;
  /** For training and one forecast on a laptop's CPU, to within a few times, and without the download. */
  seconds: number;
  /** On the CPU, a table of this length with more series than this is refused. */
  mostSeries: number;
}

export interface Relation {
  /** `balance` is any other sum or difference. */
  kind: 'sum' | 'fixed-total' | 'equal' | 'balance' | 'order' | 'never-falls';
  /** For a `sum`, the total is first. For an `order`, the lower series is. */
  series: string[];
  description: string;
}

export interface Lead {
  leader: string;
  follower: string;
  /** In steps. At 0, the leader acts as a covariate does. */
  lag: number;
  description: string;
}

export interface TraceOptions extends Pick<SampleOptions, 'samples' | 'sampler' | 'future' | 'seed' | 'signal'> {
  series: string[];
}

/** The sampler at work on a forecast's first step, before any limit or relation is applied. */
export interface Trace {
  series: string[];
  moves: {
    kind: 'prior' | 'predictor' | 'corrector';
    /** How much noise the move left, from 1 down to 0. */
    noise: number;
    /** In the data's units: `values[sample * series.length + column]`. */
    values: Float64Array;
  }[];
}

/** For each series, parts that add up to the forecast's median at each time. */
export interface Explanation {
  time: Float64Array;
  series: {
    name: string;
    /**
     * `level` comes first. Then, where they apply: `daily season`, `weekly season`, `yearly season` and other seasons,
     * `recurring dates`, `holidays`, each of the series' covariates under its own name, `second opinion`, and `other series`.
     */
    parts: { name: string; values: Float64Array }[];
  }[];
}

export interface Model {
  readonly info: ModelInfo;
  /** What training left out or guessed. Empty for a loaded model. */
  readonly notes: Note[];
  /** Forecasts the steps after the end of `history`, which may be newer than the training data. */
  forecast(history: Table, options?: SampleOptions): Promise<Forecast>;
  /** A new model with this one's settings, trained on `table`. It takes in new series. `options` override, such as `horizon`. */
  update(table: Table, options?: Partial<FitOptions>): Promise<Model>;
  /** Forecasts and scores the last `windows` horizons, without retraining. Default: up to 5, after the training rows. */
  backtest(
    table: Table,
    options?: Omit<SampleOptions, 'future' | 'forecastCovariates' | 'given'> & { windows?: number },
  ): Promise<Backtest>;
  /** Checks the rows from `from` on, without retraining. Default: the last horizon. */
  detectAnomalies(
    table: Table,
    options?: Omit<SampleOptions, 'future' | 'forecastCovariates' | 'given'> & AlarmOptions,
  ): Promise<Anomalies>;
  /** Why the median is what it is, for the forecast with the same history and options. */
  explain(history: Table, options?: SampleOptions): Promise<Explanation>;
  /** Shows how the default preset turns noise into the first step after `history`. It runs on the CPU. */
  trace(history: Table, options: TraceOptions): Promise<Trace>;
  /** Weights, settings and column names; none of the user's rows. */
  save(): Promise<Uint8Array>;
  dispose(): void;
}

export interface BacktestOptions extends FitOptions, Omit<SampleOptions, 'future' | 'forecastCovariates' | 'given'> {
  /** Horizons to hold back and forecast, 1 to 1,000. Default: up to 5, within the last third of the rows. */
  windows?: number;
  /** More samplers to score the same trained model under. */
  compare?: Sampler[];
}

/** A score is NaN when no value was observed for it. */
export interface SeriesScores {
  /** Twice the pinball loss at 19 levels, over the summed absolute truth. Lower is better. */
  crps: number;
  /** The median's absolute error, over the summed absolute truth. */
  medianError: number;
  /** The shares of values inside the 50% and 90% intervals. */
  coverage50: number;
  coverage90: number;
  /** The mean energy score of a window's whole path, in the data's units. */
  energyScore: number;
}

export interface Scores extends SeriesScores {
  /** `crps` of the sum over series. */
  crpsSum: number;
  series: (SeriesScores & { name: string })[];
}

export interface ScoresWithBias extends Scores {
  /** The medians' summed error, over the summed absolute truth. Above 0 is too high. */
  bias: number;
  series: (SeriesScores & { name: string; bias: number })[];
}

export interface Backtest extends ScoresWithBias {
  /** The scores of repeating the last `season` steps. */
  seasonalNaive: Scores & { season: number };
  /** The scores of repeating the last value. */
  naive: Scores;
  /** Each window's forecast, oldest first. */
  windows: Forecast[];
  /** One entry for each sampler in `compare`, with its defaults filled in. */
  comparisons: (Scores & { sampler: Required<Sampler> })[];
  device: Device;
  notes: Note[];
}

export interface AlarmOptions {
  /** The first time to check, in epoch milliseconds. Without a saved model, the default is the last third of the rows. */
  from?: number;
  /** The interval that values should stay in, between 0 and 1. Default 0.9. */
  level?: number;
  /** Steps in a row outside it that raise an alarm, 1 or more. Default 3. */
  minDuration?: number;
}

export interface Alarm {
  series: string;
  /** All of an alarm's steps lie on one side of the band. */
  direction: 'high' | 'low';
  /** The first and last time outside the interval. */
  start: number;
  end: number;
  /** The distance beyond the interval, in half-widths of it, summed over the span. */
  severity: number;
  /** These five have one value for each step of the span. */
  time: number[];
  observed: number[];
  lower: number[];
  median: number[];
  upper: number[];
}

export interface Anomalies {
  /** Most severe first. */
  alarms: Alarm[];
  /** Runs of `minDuration` steps or more that had no value, and so went unchecked. */
  gaps: { series: string; start: number; end: number }[];
  /** The first time that was checked. */
  from: number;
  timeZone?: string;
  device: Device;
  notes: Note[];
}
