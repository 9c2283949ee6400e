// `scoregrad-wasm/excel`: a forecast as an Excel workbook.
import { check, hasTag, invalidOption, isRecord, listOf, object, text } from '../options/checks.js';
import { aggregatesOf, checkAggregate } from '../resample/aggregates.js';
import { fitsIn, periodOf, PERIODS, stepOf } from '../resample/periods.js';
import { columnOf } from '../paths/cells.js';
import { packTable } from '../table.js';
import type { Backtest, Forecast } from '../types.js';
import { aboutSheet, backtestSheet, forecastSheet, historySheet, horizonSheet, periodSheet } from './sheets.js';
import type { WorkbookCell, WorkbookOptions } from './types.js';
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
    forecast: check('a forecast', (value): value is Forecast => isRecord(value) && 'resample' in value),
    history: (table) => packTable(table, 'history'),
    backtest: check('a backtest', (value): value is Backtest => isRecord(value) && 'seasonalNaive' in value),
    series: listOf(text),
    periods: listOf((value, name) => periodOf(value, name).frequency),
    aggregate: checkAggregate,
    sheets: listOf(object({ name: sheetName, rows: listOf(listOf(cell)) }, ['name', 'rows'])),
  },
  ['forecast'],
);

function longerPeriods({ frequency }: Forecast): string[] {
  const step = stepOf(frequency);
  const longer = PERIODS.filter((period) => step && fitsIn(step, period) && period.length > step.length);
  return longer.map((period) => period.frequency);
}

/** The bytes of an .xlsx file with the forecast, its totals by period, the history and a backtest's scores. */
export async function toWorkbook(options: WorkbookOptions): Promise<Uint8Array<ArrayBuffer>> {
  const { forecast, history, backtest, aggregate, sheets: own = [], ...chosen } = checkOptions(options, '');
  if (forecast.time.length === 0) throw invalidOption('The forecast has no steps to write.');
  const series = [...new Set(chosen.series ?? forecast.series)];
  const ways = aggregatesOf(forecast.columns, aggregate, history?.columns);
  const aggregateOf = (name: string) => ways[columnOf(forecast, name)]!;
  const periods = [...new Set(chosen.periods ?? longerPeriods(forecast))]
    .map((frequency) => forecast.resample(frequency, { history, aggregate }))
    .filter(({ time }) => chosen.periods ?? time.length > 0);
  const past = history && historySheet(history, forecast, series);
  const notes = [forecast, ...periods, past].flatMap((part) => part?.notes ?? []);

  const sheets = [
    forecastSheet(forecast, series),
    ...periods.map((resampled) => periodSheet(resampled, series, aggregateOf)),
    horizonSheet(forecast, series, aggregateOf),
    ...(past ? [past.sheet] : []),
    ...(backtest ? [backtestSheet(backtest, series)] : []),
    ...own,
    aboutSheet(forecast, notes, { history: Boolean(history), backtest: Boolean(backtest) }),
  ];
  const names = sheets.map(({ name }) => name.toLowerCase());
  const twice = sheets.find((_, place) => names.indexOf(names[place]!) < place);
  if (twice) throw invalidOption(`The workbook would have two sheets named "${twice.name}".`);
  return writeSheets(sheets);
}
