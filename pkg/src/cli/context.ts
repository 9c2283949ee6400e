// What every command is given, and what it gives back.
import {
  configure,
  type Control,
  type FitOptions,
  loadModel,
  type Model,
  type Note,
  type ParsedTable,
  type ReadOptions,
  type SampleOptions,
  splitFuture,
} from 'scoregrad-wasm';
import { toCsv } from '../csv.js';
import { matcher } from '../table.js';
import { readBytes, readMainTable, readNamedDays } from './files.js';
import type { Given } from './flags.js';
import type { Reporter } from './reporter.js';

export interface Call {
  files: string[];
  given: Given;
  reporter: Reporter;
}

/** For a command on a table. The API checks the options, and names whatever is wrong. */
export interface Context extends Call {
  table: ParsedTable;
  reading: ReadOptions;
  training: FitOptions;
  sampling: SampleOptions & Control;
  saved: Model | undefined;
  tell: (notes: Note[]) => void;
}

export interface Output {
  csv: () => string;
  json: () => object;
}

/** JSON has ISO times with a zone, which programs read more surely than the spreadsheet form. */
export const jsonTime = (frequency: string) => (time: number) =>
  frequency === 'index' ? time : new Date(time).toISOString();

/** Local times say which zone they are in, as those of a forecast do. */
export function csvIn(timeZone: string | undefined, header: string[], rows: (string | number)[][]): string {
  if (timeZone === undefined) return toCsv([header, ...rows]);
  return toCsv([[...header, 'time_zone'], ...rows.map((row) => [...row, timeZone])]);
}

/** Newer rows are on the same clock as those of a saved model or forecast, whose zone is `timeZone`. */
export async function readContextTable(file: string, { given, reporter }: Call, timeZone: string | undefined) {
  const reading: ReadOptions = timeZone === undefined ? given.reading : { timeZone, ...given.reading };
  const table = await readMainTable(file, reading);
  reporter.tell(table.notes);
  return { table, reading };
}

export async function createContext(call: Call): Promise<Context> {
  const { files, given, reporter } = call;
  if (given.model.weights !== undefined) configure({ weights: given.model.weights as string });
  const path = given.model.model as string | undefined;
  const saved = path === undefined ? undefined : await loadModel(await readBytes(path));
  const { table, reading } = await readContextTable(files[0]!, call, saved?.info.timeZone);

  const { namedDays, ...options } = given.training as unknown as FitOptions & { namedDays?: string };
  if (namedDays !== undefined) options.holidays = [...(options.holidays ?? []), ...(await readNamedDays(namedDays))];
  const sampling = { ...given.sampling, onProgress: reporter.progress };
  return { ...call, table, reading, training: { ...options, ...sampling }, sampling, saved, tell: reporter.tell };
}

type Roles = Pick<FitOptions, 'targets' | 'covariates'>;

export const rolesOf = ({ info }: Model): Roles => ({ targets: info.series, covariates: info.covariates });

/**
 * Columns that are neither forecast nor known in advance must not decide where the history ends. `whole` is the history with
 * them, from which a model tells new series from those that it passed over.
 */
export function splitTable(
  { table, training, saved }: Context,
  { targets, covariates = [] }: Roles = saved ? rolesOf(saved) : training,
) {
  const isUsed = targets ? matcher(table.columns, [...targets, ...covariates]) : () => true;
  const used = table.columns.filter(({ name }) => isUsed(name));
  // If a name is wrong, the engine's error should list all the columns.
  const columns = used.length >= (targets?.length ?? 0) + covariates.length ? used : table.columns;
  const { history, future } = splitFuture({ ...table, columns }, covariates);
  const cut = table.columns.map((column) => ({ ...column, values: column.values.subarray(0, history.time.length) }));
  return { history, future, whole: { ...history, columns: cut } };
}
