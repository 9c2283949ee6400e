// `scoregrad-wasm/excel`: a forecast as an Excel workbook.
import { check, hasTag, invalidOption, isRecord, listOf, object, text } from '../options/checks.js';
import { checkForecast } from '../paths/compare.js';
import type { PathData } from '../paths/data.js';
import { aggregatesOf, checkAggregate } from '../resample/aggregates.js';
import { checkFiscalYearStart, resamplePaths } from '../resample/index.js';
import { fitsIn, periodOf, PERIODS, stepOf } from '../resample/periods.js';
import { packTable } from '../table.js';
import type { Backtest } from '../types.js';
import { levelsOf, totalNotes } from './levels.js';
import {
  aboutSheet,
  backtestSheet,
  forecastSheet,
  historySheet,
  horizonSheet,
  levelRows,
  periodSheet,
} from './sheets.js';
import type { WorkbookCell, WorkbookOptions, WorkbookSheet } from './types.js';
import { writeSheets } from './write.js';

export type * from './types.js';

const cell = check(
  'a string, a number, a valid Date or null',
  (value): value is WorkbookCell =>
    value === null || ['string', 'number'].includes(typeof value) || (hasTag(value, 'Date') && !isNaN(Number(value))),
);
const sheetName = check(
  "1 to 31 characters, without any of []/\\:*? or an outer '",
  (value): value is string => typeof value === 'string' && /^(?!'|.*'$)[^[\]/\\:*?\p{Cc}]{1,31}$/u.test(value),
);
const checkOptions = object(
  {
    forecast: checkForecast,
    history: (table) => packTable(table, 'history'),
    backtest: check('a backtest', (value): value is Backtest => isRecord(value) && 'seasonalNaive' in value),
    series: listOf(text),
    periods: listOf((value, name) => periodOf(value, name).frequency),
    aggregate: checkAggregate,
    fiscalYearStart: checkFiscalYearStart,
    groups: listOf(listOf(text)),
    sheets: listOf(object({ name: sheetName, rows: listOf(listOf(cell)) }, ['name', 'rows'])),
  },
  ['forecast'],
);

function longerPeriods({ frequency }: PathData): string[] {
  const step = stepOf(frequency);
  const longer = PERIODS.filter((period) => step && fitsIn(step, period) && period.length > step.length);
  return longer.map((period) => period.frequency);
}

/** A name that Excel takes, from keys that may be anything. */
function levelName(keys: string[], taken: Set<string>): string {
  const wanted = keys.length === 0 ? 'Total' : `By ${keys.join(' and ')}`.replace(/[[\]/\\:*?'\p{Cc}]/gu, ' ');
  const cut = (length: number) =>
    wanted
      .slice(0, length)
      .replace(/\p{Cs}$/u, '')
      .trim();
  let name = cut(31);
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${cut(25)} (${copy})`;
  taken.add(name.toLowerCase());
  return name;
}

/** Excel keeps the name History for itself. */
const unreserved = (sheet: WorkbookSheet) =>
  /^history$/i.test(sheet.name) ? { ...sheet, name: `${sheet.name} data` } : sheet;

/** The bytes of an .xlsx file with the forecast, its totals by period and group, the history and a backtest's scores. */
export async function toWorkbook(options: WorkbookOptions): Promise<Uint8Array<ArrayBuffer>> {
  const { forecast, history, backtest, aggregate, fiscalYearStart, groups, ...chosen } = checkOptions(options, '');
  if (forecast.time.length === 0) throw invalidOption('The forecast has no steps to write.');
  const series = [...new Set(chosen.series ?? forecast.series)];
  const ways = aggregatesOf(forecast.columns, aggregate, history?.columns);
  const data = {
    ...forecast,
    columns: forecast.columns.map((column, place) => ({ ...column, aggregate: ways[place] })),
  };

  function periodsOf(part: PathData): PathData[] {
    const aggregate = Object.fromEntries(part.columns.map((column) => [column.name, column.aggregate]));
    return [...new Set(chosen.periods ?? longerPeriods(part))]
      .map((frequency) => resamplePaths(part, frequency, { history, aggregate, fiscalYearStart }))
      .filter(({ time }) => chosen.periods ?? time.length > 0);
  }
  const [periods, levels] = [periodsOf(data), levelsOf(data, series, groups)];
  const past = history && historySheet(history, data, series);
  const notes = [...totalNotes(levels), ...[data, ...periods, past].flatMap((part) => part?.notes ?? [])];

  const own = (chosen.sheets ?? []).map(unreserved);
  const first = [
    forecastSheet(data, series),
    ...periods.map((part) => periodSheet(part, series)),
    horizonSheet(data, series),
  ];
  // The caller's sheets keep their names.
  const taken = new Set([...first, ...own].map(({ name }) => name.toLowerCase()));
  const sheets = [
    ...first,
    ...levels.map(({ keys, sums }) => ({ name: levelName(keys, taken), rows: levelRows(sums, periodsOf(sums)) })),
    ...(past ? [taken.has('actuals') ? { ...past.sheet, name: 'Actuals (2)' } : past.sheet] : []),
    ...(backtest ? [backtestSheet(backtest, series)] : []),
    ...own,
    aboutSheet(data, notes, { history: Boolean(history), backtest: Boolean(backtest) }),
  ];
  const names = sheets.map(({ name }) => name.toLowerCase());
  const twice = sheets.find((_, place) => names.indexOf(names[place]!) < place);
  if (twice) throw invalidOption(`The workbook would have two sheets named "${twice.name}".`);
  return writeSheets(sheets);
}
