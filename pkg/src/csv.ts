import { check, listOf } from './options/checks.js';
import { areDates, wallClock } from './wall-clock.js';

const checkRows = listOf(
  listOf(check('a string or a number', (value) => typeof value === 'string' || typeof value === 'number')),
);

/**
 * Where an apostrophe stops a spreadsheet from running text as a formula. One that is set to another
 * separator ignores our quotes, so a cell may also start after any separator inside the text.
 */
const FORMULA_START = /(^|[,;\t\r\n])(?=(?:[^\S\t\r\n]|")*[=+\-@＝＋－＠])/g;

function cell(value: string | number): string {
  // Fifteen digits are all that a spreadsheet keeps, and they hide the noise of interpolation.
  if (typeof value === 'number') return Number.isNaN(value) ? '' : String(Number(value.toPrecision(15)));
  const text = value.replace(FORMULA_START, "$1'").replace(/^[\t\r\n]/, "'$&");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Rows as the text of a CSV file, in which no string can become a formula. NaN is an empty cell. */
export function toCsv(rows: (string | number)[][]): string {
  return checkRows(rows, 'rows')
    .map((row) => `${row.map(cell).join(',')}\n`)
    .join('');
}

/**
 * Writes times as spreadsheets and `readTable` read them, with no more detail than `times` need.
 * They are on the zone's clock, or else in UTC.
 */
export function timeWriter(
  times: ArrayLike<number>,
  frequency: string,
  timeZone?: string,
): (time: number) => string | number {
  if (frequency === 'index') return (time) => time;
  const local = wallClock(areDates(times, frequency) ? undefined : timeZone);
  const shown = Array.from(times, local);
  const surplus = areDates(shown, frequency) ? /T.*/ : shown.every((time) => time % 1000 === 0) ? /\..*/ : /Z/;
  return (time) => new Date(local(time)).toISOString().replace(surplus, '').replace('T', ' ');
}
