// What each sheet of the workbook holds.
import { ScoreGradError } from '../error.js';
import { columnOf, distribution } from '../paths/cells.js';
import type { PathData } from '../paths/data.js';
import { labelsOf, summarise } from '../paths/rows.js';
import { combineSteps } from '../resample/aggregates.js';
import { periodOf } from '../resample/periods.js';
import type { PackedTable } from '../table.js';
import type { Backtest, Note } from '../types.js';
import { areDates, wallClock } from '../wall-clock.js';
import type { WorkbookCell, WorkbookSheet } from './types.js';

export const MOST_ROWS = 1_048_576;
/** Writing takes about a kilobyte for each cell, so a long history is cut to its latest rows. */
const MOST_HISTORY_CELLS = 500_000;

const SUMMARY_HEADER = ['Mean', '5%', '25%', 'Median', '75%', '95%'];
const LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95];
export const AGGREGATE_WORDS = {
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

function timeColumn(times: Float64Array, { frequency, timeZone }: PathData): TimeColumn {
  if (frequency === 'index') return { header: 'Step', cell: (time: number) => time };
  const dated = areDates(times, frequency);
  const local = wallClock(dated ? undefined : timeZone);
  return { header: dated ? 'Date' : `Time (${timeZone ?? 'UTC'})`, cell: (time: number) => new Date(local(time)) };
}

const wayOf = (data: PathData, column: number) => data.columns[column]!.aggregate ?? 'sum';
const placesOf = (data: PathData, series: string[]) => series.map((name) => columnOf(data, name));

/** `row` lays out one series' time and figures. */
function stepRows(
  data: PathData,
  series: string[],
  row: (time: WorkbookCell, column: number, figures: number[]) => WorkbookCell[],
) {
  if (series.length * data.time.length >= MOST_ROWS) {
    const message = `${series.length} series of ${data.time.length} steps need more rows than an Excel sheet has. Choose fewer series, or write a CSV file.`;
    throw new ScoreGradError('too-large', message);
  }
  const [times, columns] = [Array.from(data.time, timeColumn(data.time, data).cell), placesOf(data, series)];
  return summarise(data, LEVELS, columns).flatMap((steps, place) =>
    steps.map((figures, step) => row(times[step]!, columns[place]!, figures)),
  );
}

function horizonFigures(data: PathData, column: number): number[] {
  const whole = distribution(combineSteps(data, column, [...data.time.keys()], wayOf(data, column)));
  return [whole.mean, ...LEVELS.map((q) => whole.quantile(q))];
}

/** The keys come last, so that the figures are in the same columns for every table. */
function keyColumns(data: PathData, header: string[]) {
  const { fields, values } = labelsOf(data, header);
  return { header: [...header, ...fields], keysOf: (column: number) => values[column]! };
}

export function forecastSheet(data: PathData, series: string[]): WorkbookSheet {
  const { header, keysOf } = keyColumns(data, [timeColumn(data.time, data).header, 'Series', ...SUMMARY_HEADER]);
  const rows = stepRows(data, series, (time, column, figures) => [
    time,
    data.series[column]!,
    ...figures,
    ...keysOf(column),
  ]);
  return { name: 'Forecast', rows: [header, ...rows] };
}

const described = (data: PathData, column: number) => [data.series[column]!, AGGREGATE_WORDS[wayOf(data, column)]];

export function horizonSheet(data: PathData, series: string[]): WorkbookSheet {
  const { header, keysOf } = keyColumns(data, ['First step', 'Last step', 'Series', 'Measure', ...SUMMARY_HEADER]);
  const ends = [data.time[0]!, data.time.at(-1)!].map(timeColumn(data.time, data).cell);
  const rows = placesOf(data, series).map((column) => [
    ...ends,
    ...described(data, column),
    ...horizonFigures(data, column),
    ...keysOf(column),
  ]);
  return { name: 'Whole horizon', rows: [header, ...rows] };
}

const periodName = ({ frequency }: PathData) => periodOf(frequency, 'periods').name;

export function periodSheet(periods: PathData, series: string[]): WorkbookSheet {
  const name = periodName(periods);
  const { header, keysOf } = keyColumns(periods, [`${capital(name)} from`, 'Series', 'Measure', ...SUMMARY_HEADER]);
  const rows = stepRows(periods, series, (time, column, figures) => [
    time,
    ...described(periods, column),
    ...figures,
    ...keysOf(column),
  ]);
  return { name: `By ${name}`, rows: [header, ...rows] };
}

/** Sums of series over the whole horizon, then by each period from the longest, then step by step. */
export function levelRows(sums: PathData, periods: PathData[]): WorkbookCell[][] {
  const { header, cell } = timeColumn(sums.time, sums);
  const byStep = (data: PathData, span: string) =>
    stepRows(data, data.series, (time, column, figures) => [span, time, ...described(data, column), ...figures]);
  return [
    ['Period', header, 'Series', 'Measure', ...SUMMARY_HEADER],
    ...sums.series.map((_, column) => [
      'Whole horizon',
      cell(sums.time[0]!),
      ...described(sums, column),
      ...horizonFigures(sums, column),
    ]),
    ...[...periods].reverse().flatMap((data) => byStep(data, capital(periodName(data)))),
    ...byStep(sums, 'Step'),
  ];
}

/** Columns that are not forecast, such as covariates, are written too. */
export function historySheet(history: PackedTable, forecast: PathData, series: string[]) {
  const leftOut = new Set(forecast.series);
  for (const name of series) leftOut.delete(name);
  const columns = history.columns.filter(({ name }) => !leftOut.has(name));
  const first = Math.max(0, history.time.length - Math.floor(MOST_HISTORY_CELLS / (columns.length + 1)));
  const { header, cell } = timeColumn(history.time, forecast);
  const rows = Array.from(history.time.subarray(first), (time, row) => [
    cell(time),
    ...columns.map(({ values }) => values[first + row] ?? null),
  ]);
  const message = `The Actuals sheet holds the latest ${rows.length} of ${history.time.length} rows.`;
  return {
    sheet: { name: 'Actuals', rows: [[header, ...columns.map(({ name }) => name)], ...rows] },
    notes: first > 0 ? [{ code: 'history-cut', message }] : [],
  };
}

export function backtestSheet(backtest: Backtest, series: string[]): WorkbookSheet {
  const byName = <One extends { name: string }>({ series }: { series: One[] }) =>
    new Map(series.map((one) => [one.name, one]));
  const [own, naive] = [byName(backtest), byName(backtest.seasonalNaive)];
  const scored = [
    ['All series', backtest, backtest.seasonalNaive] as const,
    ...series.map((name) => [name, own.get(name), naive.get(name)] as const),
  ];
  const rows = scored.flatMap(([name, model, repeated]) =>
    model && repeated
      ? [
          [
            name,
            model.medianError,
            repeated.medianError,
            model.crps,
            repeated.crps,
            model.coverage50,
            model.coverage90,
            model.bias,
          ],
        ]
      : [],
  );
  const header = ['Series', 'Error of the median', 'Error of seasonal naive', 'CRPS', 'CRPS of seasonal naive'];
  return { name: 'Backtest', rows: [[...header, 'Share in the 50% band', 'Share in the 90% band', 'Bias'], ...rows] };
}

export function aboutSheet(forecast: PathData, notes: Note[], has: { history: boolean; backtest: boolean }) {
  const lines = [
    `The figures come from ${forecast.samples} sampled futures. Nine in ten of them lie between the 5% and 95% columns.`,
    'Means can be added up across rows. Medians and the other quantiles cannot: take totals from their own sheets.',
    ...(has.history ? ['A period that has already begun includes its actual values.'] : []),
    ...(has.backtest
      ? [
          'Backtest errors are shares of the actual values that were held back. Lower is better. A bias above 0 means forecasts that were too high.',
        ]
      : []),
    ...new Set(notes.map(({ message }) => message)),
  ];
  return { name: 'About', rows: [['About this forecast'], ...lines.map((line) => [line])] };
}
