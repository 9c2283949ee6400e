import type { Aggregate, ColumnAccount } from './read-types.js';
import type { Device, Note, ScoresWithBias, Table } from './types.js';

/** Part of a forecast. The default is all steps, and the series of the main measure but for the `totals`. */
export interface Selection {
  series?: string[];
  /** Zero-based steps. */
  steps?: number[];
}

/** One value for each sample path. */
export interface Distribution {
  values: Float64Array;
  mean: number;
  quantile(q: number): number;
  /** The share of paths strictly beyond a threshold. */
  probability(threshold: Threshold): number;
}

export type Threshold = { above: number } | { below: number };

/** With `cumulative`, the threshold is for the running total over the chosen steps, such as demand against a stock. */
export type Crossing = Threshold & Selection & { cumulative?: boolean };

export interface FirstTime {
  /** The share of paths that cross at all. */
  probability: number;
  /** The time by which this share of all paths has crossed, or `null` if too few get there. */
  quantile(q: number): number | null;
}

export type PeriodAggregate = Aggregate;

export interface ResampleOptions {
  /** With it, a period that has begun includes its actual values. */
  history?: Table;
  /** How a period's steps are combined: one way for all series, or by name. Default: each column's own, or else `sum`. */
  aggregate?: PeriodAggregate | Record<string, PeriodAggregate>;
  /** The month, 1 to 12, in which years and first quarters begin. Default: the table's own, or else 1. */
  fiscalYearStart?: number;
}

/** What a forecast knows of one series: its table's account of it. */
export interface ForecastColumn extends ColumnAccount {
  name: string;
  /** For a series that `sum` or `groupBy` made: the table's columns that it adds up. */
  summands?: string[];
}

export interface RowOptions {
  /** Levels from 0 to 1. Default: 0.05, 0.25, 0.75 and 0.95. */
  quantiles?: number[];
}

export interface ForecastScores extends ScoresWithBias {
  /** The forecast's times at which some series was scored. */
  time: Float64Array;
  notes: Note[];
}

/** Medians of one series over the shared steps, which are combined in the series' own way. */
export interface Change {
  name: string;
  keys?: Record<string, string>;
  /** `null` where that forecast lacks the series. */
  before: number | null;
  after: number | null;
  /** `after` less `before`. A series that is lacking counts as 0. */
  change: number;
  /** `change` over the size of `before`, or `null` if that is 0 or lacking. */
  relative: number | null;
}

export interface Comparison {
  /** The times that both forecasts have. */
  time: Float64Array;
  /** Each list has the largest change first, up or down. */
  series: Change[];
  /** Empty without `groupBy`. */
  groups: Change[];
  /** Of each forecast's `sum()`. */
  total: Change;
}

export interface Forecast {
  time: Float64Array;
  /** As in `ParsedTable`. */
  frequency: string;
  /** The zone whose clock and calendar the series follow, if one was given. */
  timeZone?: string;
  /** The month in which the fiscal years of the table, or of `resample`, begin. */
  fiscalYearStart?: number;
  series: string[];
  /** One for each of `series`. */
  columns: ForecastColumn[];
  /** The series that are totals of others. Adding them up too would count their parts twice. */
  totals: string[];
  samples: number;
  /** Joint sample paths: `paths[(sample * time.length + step) * series.length + column]`. */
  paths: Float64Array;
  /** Where the sampling really ran. */
  device: Device;
  notes: Note[];
  /** One value for each step. */
  quantile(q: number, series: string): Float64Array;
  /** The step-by-step sum of some series (default: as in `Selection`), as a forecast of one series named `name` (default `Total`). */
  sum(series?: string[], name?: string): Forecast;
  /**
   * Adds up the paths of the series that share these keys and a measure. Each group is named by its values, as
   * `North / tea`, and by its measure too if there are several.
   */
  groupBy(keys: string[]): Forecast;
  /**
   * The same paths by day (`P1D`), week from Monday (`P1W`), month (`P1M`), quarter (`P3M`) or year (`P1Y`),
   * each dated at UTC midnight of its first local day. A period that is not wholly covered is left out.
   */
  resample(frequency: string, options?: ResampleOptions): Forecast;
  /** The grand total over the chosen series and steps. */
  total(selection?: Selection): Distribution;
  /** The chance that the sum of the chosen series is beyond a threshold at one or more of the chosen steps. */
  probability(question: Crossing): number;
  /** When the sum of the chosen series is first beyond a threshold. */
  firstTime(question: Crossing): FirstTime;
  /**
   * An override by judgement, as a new forecast. It scales the chosen cells, by `factor` or so that their total's median
   * is `total`. Their relative spread stays. Totals follow their parts, and the parts of a chosen total scale with it.
   */
  adjust(change: Selection & ({ factor: number } | { total: number })): Forecast;
  /** How this forecast did, on the steps that `actuals` has. */
  score(actuals: Table): ForecastScores;
  /** What changed from an `earlier` forecast to this one, over the steps that they share. */
  compare(earlier: Forecast, options?: { groupBy?: string[] }): Comparison;
  /** A plain object for each series and step: `time` in epoch milliseconds, `series`, its keys, `mean`, `median`, and `p05`, `p97.5` and so on. */
  toRows(options?: RowOptions): Record<string, string | number>[];
  /** With `keys`, each key has a column after `series`. */
  toCsv(options?: RowOptions & { keys?: boolean }): string;
  /** Compact, versioned and whole: `restoreForecast(JSON.parse(JSON.stringify(forecast)))` has every method. */
  toJSON(): unknown;
}
