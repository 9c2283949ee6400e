import { check, listOf } from './options/checks.js';
import { DAY } from './wall-clock.js';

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

/** Writes UTC times as spreadsheets and `readTable` read them, with no more detail than `times` need. */
export function timeWriter(times: ArrayLike<number>, frequency: string): (time: number) => string | number {
  if (frequency === 'index') return (time) => time;
  const allMultiplesOf = (unit: number) => Array.from(times).every((time) => time % unit === 0);
  const surplus = !frequency.includes('T') && allMultiplesOf(DAY) ? /T.*/ : allMultiplesOf(1000) ? /\..*/ : /Z/;
  return (time) => new Date(time).toISOString().replace(surplus, '').replace('T', ' ');
}
