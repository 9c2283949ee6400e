// What every command is given, and what it gives back.
import {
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
import { matcher } from '../table.js';
import { readBytes, readMainTable, readNamedDays } from './files.js';
import type { Given } from './flags.js';
import type { Reporter } from './reporter.js';

/** The API checks the options, and names whatever is wrong. */
export interface Context {
  table: ParsedTable;
  given: Given;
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

export async function createContext(file: string, given: Given, reporter: Reporter): Promise<Context> {
  const path = given.model.model as string | undefined;
  const saved = path === undefined ? undefined : await loadModel(await readBytes(path));
  // Newer rows are on the same clock as those that the model was trained on.
  const timeZone = saved?.info.timeZone;
  const reading = timeZone === undefined ? given.reading : { timeZone, ...given.reading };
  const table = await readMainTable(file, reading);
  reporter.tell(table.notes);

  const { namedDays, ...options } = given.training as unknown as FitOptions & { namedDays?: string };
  if (namedDays !== undefined) options.holidays = [...(options.holidays ?? []), ...(await readNamedDays(namedDays))];
  const sampling = { ...given.sampling, onProgress: reporter.progress };
  return { table, given, reading, training: { ...options, ...sampling }, sampling, saved, tell: reporter.tell };
}

/** Columns that are neither forecast nor known in advance must not decide where the history ends. */
export function splitTable({ table, training, saved }: Context, model = saved) {
  const { targets, covariates = [] } = model ? { ...model.info, targets: model.info.series } : training;
  const isUsed = targets ? matcher(table.columns, [...targets, ...covariates]) : () => true;
  const used = table.columns.filter(({ name }) => isUsed(name));
  // If a name is wrong, the engine's error should list all the columns.
  const columns = used.length >= (targets?.length ?? 0) + covariates.length ? used : table.columns;
  return splitFuture({ ...table, columns }, covariates);
}
