// What the client, its workers and the wasm engine say to each other.
import type * as Engine from './engine-types.js';
import type { Fault } from './error.js';
import type { Paths } from './paths/data.js';
import type { EngineTable } from './read-guesses.js';
import type { PackedTable } from './table.js';
import type { Anomalies, ModelInfo, Note, Progress, Sampler, Scores, Trace } from './types.js';

export type Cell = string | number | boolean | null | undefined | Date;
export type { Paths };

/** `recipe` is the text that `fit` was given under that name. */
export type SavedInfo = ModelInfo & { recipe?: string };

export type BacktestPlan = Engine.FitOptions & Engine.SampleOptions & Engine.BacktestOptions;

/** The engine's functions. Those that train or sample take a `Host` after these arguments. */
export interface Methods {
  readTable(bytes: Uint8Array, options: Engine.ReadOptions): EngineTable;
  readRows(header: string[], rows: Cell[][], options: Engine.ReadOptions): EngineTable;
  futureTimes(table: PackedTable, options: Engine.FitOptions): Float64Array;
  inspectModel(model: Uint8Array): SavedInfo;
  fit(table: PackedTable, options: Engine.FitOptions): { model: Uint8Array; info: SavedInfo; notes: Note[] };
  forecast(
    model: Uint8Array,
    history: PackedTable,
    future: PackedTable | undefined,
    options: Engine.SampleOptions,
    firstPath: number,
  ): Paths;
  explain(
    model: Uint8Array,
    history: PackedTable,
    future: PackedTable | undefined,
    options: Engine.SampleOptions,
  ): { time: number[]; series: { name: string; parts: { name: string; values: number[] }[] }[] };
  trace(
    model: Uint8Array,
    history: PackedTable,
    future: PackedTable | undefined,
    series: string[],
    options: Engine.SampleOptions,
  ): Trace['moves'];
  trainForBacktest(
    table: PackedTable,
    options: BacktestPlan,
  ): ReturnType<Methods['fit']> & { windows: number; season: number; compared: Required<Sampler>[] };
  /** The windows' `sums` add up to those that `scores` takes. */
  checkWindows(
    model: Uint8Array,
    table: PackedTable,
    options: BacktestPlan,
    first: number,
    count: number,
  ): { paths: Paths; sums: Float64Array }[];
  /** Of the forecasts, of the seasonal naive ones, of the naive ones, and under each compared sampler. */
  scores(series: string[], sums: Float64Array): [Scores, Scores, Scores, ...Scores[]];
  detectAnomalies(
    model: Uint8Array | undefined,
    table: PackedTable,
    options: Engine.FitOptions & Engine.SampleOptions & Engine.AlarmOptions,
  ): Omit<Anomalies, 'device'>;
}

export type Method = keyof Methods;

/** `core` forecasts without burn, `reader` reads files, `cpu` is both with burn, and `webgpu` forecasts on burn-wgpu. */
export type ModuleName = 'core' | 'reader' | 'cpu' | 'webgpu';

/** A worker's place in the team that runs one call side by side. The leader's is 0. */
export interface Seat {
  place: number;
  size: number;
}

/** One for each place in a team: by recipient on their way out, and by sender on their way in. */
export type Parcels = Uint8Array<ArrayBuffer>[];

/** The file of pretrained weights that a call may read. */
export interface WeightsIdentity {
  sha256: string;
  size: number;
}

/** A worker is sent `start` once, and then one call at a time, so replies need no ids. */
export type Request =
  | { kind: 'start'; name: ModuleName; module: WebAssembly.Module }
  | { kind: 'call'; method: Method; args: unknown[]; seat: Seat; weights?: WeightsIdentity }
  | { kind: 'parcels'; parcels: Parcels };

export type Reply =
  | { kind: 'progress'; progress: Progress }
  /** The call waits until it is sent the team's parcels in turn. */
  | { kind: 'parcels'; parcels: Parcels }
  /** The call waits until it is sent these bytes of the weights, as one parcel. */
  | { kind: 'read'; offset: number; length: number }
  | { kind: 'result'; value: unknown }
  /** The engine refused the call, and is still sound. */
  | { kind: 'error'; fault: Fault }
  /** The worker must be discarded. This can come between calls too. */
  | { kind: 'fatal'; fault: Fault };

/** A browser worker's first message. With `locked`, it holds a Web Lock of its own name until it ends. */
export interface Greeting {
  kind: 'greeting';
  locked: boolean;
}
