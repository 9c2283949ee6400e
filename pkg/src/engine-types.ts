// The options as the engine reads them. `cargo test -p scoregrad-typescript` writes this file.
import type { PackedTable } from './table.js';

export type Absent = "missing" | "zero";

export type Aggregate = "sum" | "mean" | "first" | "last" | "min" | "max";

export type Aggregates = Aggregate | Record<string, Aggregate>;

export type AlarmOptions = Partial<{
  from: number | null,
  level: number,
  minDuration: number,
}>;

export type BacktestOptions = Partial<{
  windows: number | null,
  compare: Array<SamplerOptions>,
}>;

export type Corrector = "langevin" | "annealed-langevin" | "none";

export type DateOrder = "day-first" | "month-first" | "year-first";

export type Decimal = "." | ",";

export type EncoderKind = "smoothing" | "gru" | "lstm" | "tcn" | "attention";

export type Engine = "fused" | "plain" | "gaussian" | "independent";

export type FitOptions = Partial<{
  horizon: number,
  targets: Array<string> | null,
  covariates: Array<string>,
  seasons: Array<number> | null,
  holidays: HolidayList,
  timeZone: Zone | null,
  preset: Preset,
  pretrained: PretrainedName | null,
  sde: SdeKind,
  noiseRange: NoiseRange,
  noiseLevels: number | null,
  encoder: EncoderKind | null,
  training: Training,
  relations: boolean | null,
  upcoming: Upcoming | null,
  seed: number,
  recipe: string | null,
}>;

export type GivenTable = PackedTable;

export type HolidayList = Partial<{
  codes: Array<string>,
  covered: [number, number] | null,
  weekend: Array<number> | null,
  workdays: Array<number>,
  named: Array<NamedDays>,
}>;

export type Layout = "wide" | "long" | "periods-across" | "year-by-month";

export type LimitOptions = Partial<{
  min: number | null,
  max: number | null,
  integer: boolean | null,
  relations: boolean | null,
}>;

export type MissingValue = string | number;

export type NamedBy = "start" | "end";

export type NamedDays = Partial<{
  name: string,
  public: boolean,
  customary: boolean,
  days: Array<number>,
  inLieu: Array<number>,
}>;

export type NoiseRange = Partial<{
  min: number | null,
  max: number | null,
}>;

export type PartialSteps = "drop" | "keep";

export type Predictor = "exponential" | "probability-flow" | "euler-maruyama" | "reverse-diffusion" | "ancestral" | "none";

export type Preset = "default" | "paper";

export type PretrainedName = "chronos-2";

export type ReadOptions = Partial<{
  encoding: string | null,
  delimiter: string | null,
  sheet: string | null,
  headerRow: number | null,
  layout: Layout | null,
  timeColumn: TimeColumn,
  idColumns: Array<string> | null,
  valueColumns: Array<string> | null,
  countColumn: string | null,
  dateOrder: DateOrder | null,
  timeFormat: TimeFormat | null,
  timeZone: Zone | null,
  firstYear: number | null,
  fiscalYearStart: number | null,
  fiscalYearNamedBy: NamedBy | null,
  decimal: Decimal | null,
  missing: Array<MissingValue>,
  dash: Absent | null,
  frequency: string | null,
  aggregate: Aggregates | null,
  partialSteps: PartialSteps,
  absent: Absent | null,
  totals: { [key in string]: Array<string> },
  measures: { [key in string]: string },
}>;

export type SampleOptions = Partial<{
  samples: number,
  sampler: SamplerOptions,
  limits: LimitOptions,
  seriesLimits: { [key in string]: LimitOptions },
  seed: number,
  engine: Engine,
  given: GivenTable | null,
  forecastCovariates: boolean,
  relations: boolean | null,
}>;

export type SamplerOptions = Partial<{
  predictor: Predictor | null,
  corrector: Corrector | null,
  steps: number | null,
  correctorSteps: number | null,
  snr: number | null,
}>;

export type SdeKind = "vp" | "ve" | "sub-vp";

export type TimeColumn = string | null;

export type TimeFormat = "year" | "digits" | "excel" | "epoch-seconds" | "epoch-milliseconds" | "index";

export type Training = Partial<{
  steps: number | null,
  learningRate: number | null,
}>;

export type Upcoming = Partial<{
  options: SampleOptions,
  future: GivenTable | null,
}>;

export type Zone = string;
