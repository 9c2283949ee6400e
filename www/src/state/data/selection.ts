// Which columns and rows of the table a forecast uses.
import { computed } from '@preact/signals-core';
import type { ParsedTable } from 'scoregrad-wasm';
import type { Clock } from '../../words.js';
import { withPairs } from '../core/signals.js';
import { choices, type Role, savedModel } from '../inputs.js';
import { type Column, endedColumns, lastRow, likelyDrivers, namesOf } from './columns.js';
import { reading } from './reading.js';

export type Rows = Pick<ParsedTable, 'time' | 'columns' | 'fiscalYearStart'>;

export interface Selection extends Clock {
  /** The source's. */
  name: string;
  /** Whole, with the columns that are ignored. */
  table: ParsedTable;
  targets: string[];
  covariates: string[];
  history: Rows;
  /** The trailing rows that hold only covariates. */
  planned: Rows | undefined;
}

export const columnOf = ({ columns }: Rows, name: string) => columns.find((column) => column.name === name)!;

const table = computed(() => reading.value?.table);

/** The columns that stopped long before the others. */
export const ended = computed(() => new Set(table.value && endedColumns(table.value)));

export const driverCandidates = computed(
  () => table.value && likelyDrivers(table.value.columns.filter(({ name }) => !ended.value.has(name))),
);

export const roleOf = computed((): ((name: string) => Role) => {
  const fixed = savedModel.value?.model.info;
  const chosen = new Map(choices.roles.value);
  const gone = ended.value;
  if (!fixed) return (name) => chosen.get(name) ?? (gone.has(name) ? 'ignored' : 'target');
  const [covariates, series] = [new Set(fixed.covariates), new Set(fixed.series)];
  return (name) => (covariates.has(name) ? 'covariate' : series.has(name) ? 'target' : 'ignored');
});

export function assign(names: string[], role: Role): void {
  choices.roles.value = withPairs(
    choices.roles.value,
    names.map((name) => [name, role]),
  );
}

function rowsOf({ time, fiscalYearStart }: ParsedTable, columns: Column[], from: number, to: number): Rows {
  return {
    time: time.subarray(from, to),
    columns: columns.map((column) => ({ ...column, values: column.values.subarray(from, to) })),
    fiscalYearStart,
  };
}

export const selection = computed((): Selection | undefined => {
  if (!reading.value) return undefined;
  const { table, source } = reading.value;
  const withRole = (...roles: Role[]) => table.columns.filter(({ name }) => roles.includes(roleOf.value(name)));
  const [targets, covariates] = [withRole('target'), withRole('covariate')];
  const [split, end] = [lastRow(targets) || table.time.length, lastRow(covariates)];
  return {
    name: source.name,
    table,
    frequency: table.frequency,
    timeZone: table.timeZone,
    targets: namesOf(targets),
    covariates: namesOf(covariates),
    history: rowsOf(table, withRole('target', 'covariate'), 0, split),
    planned: end > split ? rowsOf(table, covariates, split, end) : undefined,
  };
});
