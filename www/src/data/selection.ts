// Which columns and rows of a table a forecast uses.
import { type ParsedTable, splitFuture, type Table } from 'scoregrad-wasm';
import { type Clock, DAY } from '../words.js';
import { guessMeasures, type Measure, soundsLikeDriver } from './measures.js';

export type Role = 'target' | 'covariate' | 'ignored';
export type RoleOf = (name: string) => Role;
type Column = ParsedTable['columns'][number];

/** A table as it was read, with what the page makes of its columns. */
export interface Reading {
  name: string;
  table: ParsedTable;
  measures: Map<string, Measure>;
  /** The columns that stopped long before the others. */
  ended: Set<string>;
}

export interface Selection extends Clock, Omit<Reading, 'table'> {
  targets: string[];
  covariates: string[];
  history: Table;
  /** The trailing rows that hold only covariates. */
  future: Table | undefined;
}

const rowsUsed = ({ values }: Column) => values.findLastIndex((value) => !Number.isNaN(value)) + 1;
const lastRow = (columns: Column[]) => columns.reduce((rows, column) => Math.max(rows, rowsUsed(column)), 0);

// The page's own tables mark a missing value with NaN, never with null.
export const valuesOf = ({ columns }: Table, name: string) =>
  columns.find((column) => column.name === name)!.values as ArrayLike<number>;

function firstRows({ time, columns }: Table, rows: number): Table {
  const cut = <Value extends number | null>(values: ArrayLike<Value>) =>
    values.length <= rows ? values : Float64Array.from({ length: rows }, (_, row) => values[row] ?? NaN);
  return { time: cut(time), columns: columns.map(({ name, values }) => ({ name, values: cut(values) })) };
}

/** Those with no value for a year, or for the last third of the rows. A plan that runs on ends nothing. */
function endedColumns({ time, columns }: ParsedTable, measures: Reading['measures']): Set<string> {
  const isFlag = ({ values }: Column) => values.every((value) => value === 0 || value === 1 || Number.isNaN(value));
  const measured = columns.filter(
    (column) => !isFlag(column) && !soundsLikeDriver(column.name, measures.get(column.name)!),
  );
  const end = lastRow(measured);
  const hasEnded = (rows: number) =>
    end - rows >= 3 && (time[end - 1]! - time[rows - 1]! >= 365 * DAY || end - rows >= Math.max(12, end / 3));
  return new Set(columns.filter((column) => hasEnded(rowsUsed(column))).map(({ name }) => name));
}

export function study(name: string, table: ParsedTable): Reading {
  const measures = guessMeasures(table, name);
  return { name, table, measures, ended: endedColumns(table, measures) };
}

export function select(
  { table: { time, columns, frequency, timeZone }, ...about }: Reading,
  roleOf: RoleOf,
): Selection {
  const used = columns.filter((column) => roleOf(column.name) !== 'ignored');
  const named = (role: Role) => used.map((column) => column.name).filter((column) => roleOf(column) === role);
  const covariates = named('covariate');
  const table = firstRows({ time, columns: used }, lastRow(used) || time.length);
  const parts = covariates.length > 0 ? splitFuture(table, covariates) : { history: table, future: undefined };
  return { ...about, frequency, timeZone, targets: named('target'), covariates, ...parts };
}

/**
 * The columns that look known in advance: by running on after all the others have ended, or else by their names, and
 * then `rows` is 0. A series that outlived the others looks the same, so the user is asked.
 */
export function likelyDrivers({ table, measures, ended }: Reading): { names: string[]; rows: number } | undefined {
  const { length } = table.time;
  const columns = table.columns.filter(({ name }) => !ended.has(name));
  const isDriver = (name: string) => soundsLikeDriver(name, measures.get(name)!);
  const longest = columns.filter((column) => rowsUsed(column) === length).map(({ name }) => name);
  const rows = length - lastRow(columns.filter((column) => rowsUsed(column) < length));
  if (longest.length > 0 && (longest.length <= 12 || longest.every(isDriver)) && rows <= length / 2)
    return { names: longest, rows };
  const names = columns.map(({ name }) => name).filter(isDriver);
  return names.length > 0 && names.length < columns.length ? { names, rows: 0 } : undefined;
}
