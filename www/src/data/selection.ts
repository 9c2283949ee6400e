// Which columns and rows of a table a forecast uses.
import { type ParsedTable, splitFuture, type Table } from 'scoregrad-wasm';

export type Role = 'target' | 'covariate' | 'ignored';
export type RoleOf = (name: string) => Role;
type Column = ParsedTable['columns'][number];

export interface Selection {
  name: string;
  frequency: string;
  targets: string[];
  covariates: string[];
  history: Table;
  /** The trailing rows that hold only covariates. */
  future: Table | undefined;
}

const rowsUsed = ({ values }: Column) => values.findLastIndex((value) => !Number.isNaN(value)) + 1;
const lastRow = (columns: Column[]) => columns.reduce((rows, column) => Math.max(rows, rowsUsed(column)), 0);

export function firstRows({ time, columns }: Table, rows: number): Table {
  const cut = (values: ArrayLike<number>) =>
    values.length <= rows ? values : Float64Array.from({ length: rows }, (_, row) => values[row]!);
  return { time: cut(time), columns: columns.map(({ name, values }) => ({ name, values: cut(values) })) };
}

export function select(name: string, { time, columns, frequency }: ParsedTable, roleOf: RoleOf): Selection {
  const used = columns.filter((column) => roleOf(column.name) !== 'ignored');
  const named = (role: Role) => used.map((column) => column.name).filter((column) => roleOf(column) === role);
  const covariates = named('covariate');
  const table = firstRows({ time, columns: used }, lastRow(used) || time.length);
  const parts = covariates.length > 0 ? splitFuture(table, covariates) : { history: table, future: undefined };
  return { name, frequency, targets: named('target'), covariates, ...parts };
}

/**
 * The columns that look known in advance, because they run on after all the others have ended.
 * A series that was merely discontinued looks the same, so the user is asked.
 */
export function runningOn({ time, columns }: ParsedTable): { names: string[]; rows: number } | undefined {
  const longest = columns.filter((column) => rowsUsed(column) === time.length);
  const others = columns.filter((column) => rowsUsed(column) < time.length);
  const rows = time.length - lastRow(others);
  const plausible = longest.length > 0 && longest.length <= 12 && rows <= time.length / 2;
  return plausible ? { names: longest.map(({ name }) => name), rows } : undefined;
}
