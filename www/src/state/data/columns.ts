// What follows from the table's own account of its columns, and from where their values end.
import type { ParsedTable } from 'scoregrad-wasm';
import { DAY } from '../../words.js';

export type Column = ParsedTable['columns'][number];

const MOST_DRIVERS = 12;
/** Among more levels than this, none stands out as a driver. */
const MOST_LEVELS_OFFERED = 3;

export const measureOf = ({ measure, name }: Column) => measure ?? name;
export const namesOf = (some: { name: string }[]) => some.map(({ name }) => name);
export const hasKeys = ({ keys = {} }: Column) => Object.keys(keys).length > 0;

const rowsUsed = ({ values }: Column) => values.findLastIndex((value) => !Number.isNaN(value)) + 1;
export const lastRow = (columns: Column[]) => columns.reduce((rows, column) => Math.max(rows, rowsUsed(column)), 0);

/** A price, a reading or a flag. A slow seller may be all noughts and ones too, so the values alone cannot tell. */
const isSetting = ({ additive }: Column) => additive === false;

/** The groups keep the order of their first members. */
export function grouped<Item>(items: Item[], keyOf: (item: Item) => string): [string, Item[]][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return [...groups];
}

/** Those with no value for a year, or for the last third of the rows. A price or a flag that runs on ends nothing. */
export function endedColumns({ time, columns }: ParsedTable): string[] {
  const end = lastRow(columns.filter((column) => !isSetting(column))) || lastRow(columns);
  const hasEnded = (rows: number) =>
    end - rows >= 3 && (time[end - 1]! - time[rows - 1]! >= 365 * DAY || end - rows >= Math.max(12, end / 3));
  return namesOf(columns.filter((column) => hasEnded(rowsUsed(column))));
}

/**
 * The columns that may be known in advance: those that run on for `rows` after all the others, or else the few prices,
 * readings or flags beside amounts. The items of one measure go together, since the last to sell is no plan.
 */
export function likelyDrivers(live: Column[]): { names: string[]; rows: number } | undefined {
  const families = grouped(live, (column) => (hasKeys(column) ? `items ${measureOf(column)}` : `one ${column.name}`));
  const members = families.map(([, columns]) => columns);
  const end = lastRow(live);
  const longest = members.filter((columns) => lastRow(columns) === end);
  const rows = end - lastRow(members.filter((columns) => !longest.includes(columns)).flat());
  if (longest.length <= MOST_DRIVERS && rows <= end / 2) return { names: namesOf(longest.flat()), rows };
  const settings = members.filter((columns) => columns.every(isSetting));
  const standOut = settings.length > 0 && settings.length <= MOST_LEVELS_OFFERED && settings.length < members.length;
  return standOut ? { names: namesOf(settings.flat()), rows: 0 } : undefined;
}
