import { describe, ScoreGradError } from './error.js';
import { checkTimeZone } from './options/calendar.js';
import { check, hasTag, invalidOption, isRecord, listOf, oneOf, recordOf, text, whole } from './options/checks.js';
import type { ColumnAccount, ParsedTable } from './read-types.js';
import type { Table } from './types.js';

export type PackedTable = Pick<ParsedTable, 'time' | 'columns' | 'timeZone' | 'fiscalYearStart'>;

const ACCOUNT = {
  keys: recordOf(text),
  measure: text,
  unit: text,
  aggregate: oneOf('sum', 'mean', 'first', 'last', 'min', 'max'),
  additive: check('true or false', (value) => typeof value === 'boolean'),
  totalOf: listOf(text),
} satisfies Record<keyof ColumnAccount, unknown>;

/** A column may hold the caller's own fields, under these names too. One of another form is passed over. */
function accountOf(column: Record<string, unknown>): ColumnAccount {
  const fields = Object.entries(ACCOUNT).flatMap(([field, checked]): [string, unknown][] => {
    try {
      return column[field] === undefined ? [] : [[field, checked(column[field], field)]];
    } catch {
      return [];
    }
  });
  return Object.fromEntries(fields);
}

function packNumbers(source: unknown, owner: string, column?: string): Float64Array {
  if (hasTag(source, 'Float64Array')) return new Float64Array(source as Float64Array);
  const place = column === undefined ? {} : { column };
  const subject = column === undefined ? `The times of ${owner}` : `The values of "${column}"`;
  if (typeof source !== 'object' || source === null || !('length' in source)) {
    throw new ScoreGradError(
      'invalid-table',
      `${subject} must be an array of numbers, not ${describe(source)}.`,
      place,
    );
  }
  return Float64Array.from(source as ArrayLike<unknown>, (value, index) => {
    if (typeof value === 'number') return value;
    if (column !== undefined && (value === null || value === undefined)) return NaN;
    const message = `${subject} must be numbers, but row ${index + 1} is ${describe(value)}. readTable turns text and dates into a table.`;
    throw new ScoreGradError('invalid-table', message, { ...place, row: index + 1 });
  });
}

/** A copy in the form that the engine takes. The engine checks the lengths, times and names. */
export function packTable(table: unknown, name = 'table'): PackedTable {
  const owner = `the ${name}`;
  if (!isRecord(table) || !Array.isArray(table.columns)) {
    throw new ScoreGradError(
      'invalid-table',
      `The ${name} must be { time, columns }, as readTable returns it, not ${describe(table)}.`,
    );
  }
  const columns = Array.from(table.columns, (column: unknown, index) => {
    if (!isRecord(column) || typeof column.name !== 'string') {
      throw new ScoreGradError(
        'invalid-table',
        `Column ${index + 1} of ${owner} must be { name, values }, with a string for its name.`,
      );
    }
    return { name: column.name, values: packNumbers(column.values, owner, column.name), ...accountOf(column) };
  });
  const zone = table.timeZone === undefined ? {} : { timeZone: checkTimeZone(table.timeZone, `${name}.timeZone`) };
  const start = table.fiscalYearStart;
  const fiscal = start === undefined ? {} : { fiscalYearStart: whole(1, 12)(start, `${name}.fiscalYearStart`) };
  return { time: packNumbers(table.time, owner), columns, ...zone, ...fiscal };
}

function cut(time: Float64Array, columns: PackedTable['columns'], start: number, end?: number): PackedTable {
  return {
    time: time.slice(start, end),
    columns: columns.map((column) => ({ ...column, values: column.values.slice(start, end) })),
  };
}

/** Tests a column's name against a list. A name that no column has stands for every item's `ID / name`. */
export function matcher(columns: readonly { name: string }[], names: string[]): (name: string) => boolean {
  const present = new Set(columns.map(({ name }) => name));
  const [whole, endings] = [new Set(names), names.filter((name) => !present.has(name))];
  return (name) => whole.has(name) || endings.some((ending) => name.endsWith(` / ${ending}`));
}

/**
 * Splits off the trailing rows that hold only covariates, as the `future` option takes them.
 * `future` is undefined when there are no such rows.
 */
export function splitFuture(
  table: Table,
  covariates: string[],
): { history: PackedTable; future: PackedTable | undefined } {
  const { time, columns, ...zone } = packTable(table);
  const names = listOf(text)(covariates, 'covariates');
  const isKnown = matcher(columns, names);
  const known = columns.filter(({ name }) => isKnown(name));
  const found = new Set(known.map(({ name }) => name));
  const unknown = names.find((name) => !found.has(name) && !known.some((column) => column.name.endsWith(` / ${name}`)));
  if (unknown !== undefined) throw invalidOption(`The covariate "${unknown}" is not a column of the table.`);

  const rowsUsed = (some: PackedTable['columns']) =>
    some.reduce((rows, { values }) => Math.max(rows, values.findLastIndex((value) => !Number.isNaN(value)) + 1), 0);
  const split = rowsUsed(columns.filter(({ name }) => !isKnown(name)));
  if (split === 0 || rowsUsed(known) <= split) return { history: { time, columns, ...zone }, future: undefined };
  return { history: { ...cut(time, columns, 0, split), ...zone }, future: { ...cut(time, known, split), ...zone } };
}
