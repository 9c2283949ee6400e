// What each sheet of the workbook holds.
import { ScoreGradError } from '../error.js';
import { columnOf, distribution } from '../paths/cells.js';
import { levelsOf } from '../paths/rows.js';
import { combineSteps } from '../resample/aggregates.js';
import { periodOf } from '../resample/periods.js';
import type { PackedTable } from '../table.js';
import type { PeriodAggregate, Backtest, Distribution, Forecast, Note, Scores } from '../types.js';
import { areDates, wallClock } from '../wall-clock.js';
import type { WorkbookCell, WorkbookSheet } from './types.js';

export const MOST_ROWS = 1_048_576;
/** Writing takes about a kilobyte for each cell, so a long history is cut to its latest rows. */
const MOST_HISTORY_CELLS = 500_000;

const SUMMARY_HEADER = ['Mean', '5%', '25%', 'Median', '75%', '95%'];
const AGGREGATE_WORDS = {
  sum: 'Total',
  mean: 'Average',
  first: 'First value',
  last: 'Last value',
  min: 'Lowest',
  max: 'Highest',
};

interface TimeColumn {
  header: string;
  cell: (time: number) => WorkbookCell;
}

const capital = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);
const summary = (values: Distribution) => [values.mean, ...[...levelsOf().values()].map((q) => values.quantile(q))];

function timeColumn(times: Float64Array, { frequency, timeZone }: Forecast): TimeColumn {
  if (frequency === 'index') return { header: 'Step', cell: (time: number) => time };
  const dated = areDates(times, frequency);
  const local = wallClock(dated ? undefined : timeZone);
  return { header: dated ? 'Date' : `Time (${timeZone ?? 'UTC'})`, cell: (time: number) => new Date(local(time)) };
}

function summaryRows(forecast: Forecast, series: string[], labels: (name: string) => string[]): WorkbookCell[][] {
  if (series.length * forecast.time.length >= MOST_ROWS) {
    const message = `${series.length} series of ${forecast.time.length} steps need more rows than an Excel sheet has. Choose fewer series, or write a CSV file.`;
    throw new ScoreGradError('too-large', message);
  }
  const times = Array.from(forecast.time, timeColumn(forecast.time, forecast).cell);
  return series.flatMap((name) =>
    times.map((time, step) => [time, ...labels(name), ...summary(forecast.total({ series: [name], steps: [step] }))]),
  );
}

export function forecastSheet(forecast: Forecast, series: string[]): WorkbookSheet {
  const header = [timeColumn(forecast.time, forecast).header, 'Series', ...SUMMARY_HEADER];
  return { name: 'Forecast', rows: [header, ...summaryRows(forecast, series, (name) => [name])] };
}

export function horizonSheet(forecast: Forecast, series: string[], aggregateOf: (name: string) => PeriodAggregate) {
  const { time } = forecast;
  const { cell } = timeColumn(time, forecast);
  const rows = series.map((name) => {
    const aggregate = aggregateOf(name);
    const figures = summary(
      distribution(combineSteps(forecast, columnOf(forecast, name), [...time.keys()], aggregate)),
    );
    return [cell(time[0]!), cell(time.at(-1)!), name, AGGREGATE_WORDS[aggregate], ...figures];
  });
  return {
    name: 'Whole horizon',
    rows: [['First step', 'Last step', 'Series', 'Measure', ...SUMMARY_HEADER], ...rows],
  };
}

export function periodSheet(periods: Forecast, series: string[], aggregateOf: (name: string) => PeriodAggregate) {
  const { name } = periodOf(periods.frequency, 'periods');
  const rows = summaryRows(periods, series, (one) => [one, AGGREGATE_WORDS[aggregateOf(one)]]);
  return { name: `By ${name}`, rows: [[`${capital(name)} from`, 'Series', 'Measure', ...SUMMARY_HEADER], ...rows] };
}

/** Columns that are not forecast, such as covariates, are written too. */
export function historySheet(history: PackedTable, forecast: Forecast, series: string[]) {
  const leftOut = new Set(forecast.series);
  for (const name of series) leftOut.delete(name);
  const columns = history.columns.filter(({ name }) => !leftOut.has(name));
  const first = Math.max(0, history.time.length - Math.floor(MOST_HISTORY_CELLS / (columns.length + 1)));
  const { header, cell } = timeColumn(history.time, forecast);
  const rows = Array.from(history.time.subarray(first), (time, row) => [
    cell(time),
    ...columns.map(({ values }) => values[first + row] ?? null),
  ]);
  const message = `The History sheet holds the latest ${rows.length} of ${history.time.length} rows.`;
  return {
    sheet: { name: 'History', rows: [[header, ...columns.map(({ name }) => name)], ...rows] },
    notes: first > 0 ? [{ code: 'history-cut', message }] : [],
  };
}

export function backtestSheet(backtest: Backtest, series: string[]): WorkbookSheet {
  const byName = (scores: Scores) => new Map(scores.series.map((one) => [one.name, one]));
  const [own, naive] = [byName(backtest), byName(backtest.seasonalNaive)];
  const scored = [
    ['All series', backtest, backtest.seasonalNaive] as const,
    ...series.map((name) => [name, own.get(name), naive.get(name)] as const),
  ];
  const rows = scored.flatMap(([name, model, repeated]) =>
    model && repeated
      ? [[name, model.medianError, repeated.medianError, model.crps, repeated.crps, model.coverage50, model.coverage90]]
      : [],
  );
  const header = ['Series', 'Error of the median', 'Error of seasonal naive', 'CRPS', 'CRPS of seasonal naive'];
  return { name: 'Backtest', rows: [[...header, 'Share in the 50% band', 'Share in the 90% band'], ...rows] };
}

export function aboutSheet(forecast: Forecast, notes: Note[], has: { history: boolean; backtest: boolean }) {
  const lines = [
    `The figures come from ${forecast.samples} sampled futures. Nine in ten of them lie between the 5% and 95% columns.`,
    'Means can be added up across rows. Medians and the other quantiles cannot: take totals from their own sheets.',
    ...(has.history ? ['A period that has already begun includes its actual values.'] : []),
    ...(has.backtest ? ['Backtest errors are shares of the actual values that were held back. Lower is better.'] : []),
    ...new Set(notes.map(({ message }) => message)),
  ];
  return { name: 'About', rows: [['About this forecast'], ...lines.map((line) => [line])] };
}
