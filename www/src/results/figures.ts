// One figure for a whole period, worked out inside each simulated future, and the past periods to set beside it.
import type { Forecast, Table } from 'scoregrad-wasm';
import type { Combine, Measure } from '../data/measures.js';
import { amount, DAY, estimate, stepOf, withUnit } from '../words.js';

export interface Range {
  low: number;
  median: number;
  high: number;
}

export const FIGURES = { sum: 'Total', mean: 'Average', last: 'Last value' };

export function combined(values: ArrayLike<number>, combine: Combine): number {
  if (combine === 'last') return values[values.length - 1] ?? NaN;
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at]!;
  return combine === 'sum' ? sum : sum / values.length;
}

/** One value for each path, over the first `steps` steps. */
export function overPeriod(forecast: Forecast, name: string, combine: Combine, steps = forecast.time.length) {
  const all = Array.from({ length: steps }, (_, step) => step);
  const { values } = forecast.total({ series: [name], steps: combine === 'last' ? [steps - 1] : all });
  return combine === 'mean' ? values.map((sum) => sum / steps) : values;
}

/** The median and the 90% range, as the package works out quantiles. */
export function rangeOf(values: Float64Array): Range {
  const sorted = values.toSorted();
  const [low, median, high] = [0.05, 0.5, 0.95].map((level) => {
    const at = level * (sorted.length - 1);
    return (1 - (at % 1)) * sorted[Math.floor(at)]! + (at % 1) * sorted[Math.ceil(at)]!;
  }) as [number, number, number];
  return { low, median, high };
}

/** Writes numbers to the precision that a range deserves. */
export const writerFor =
  ({ low, high }: Range, unit?: string) =>
  (value: number) =>
    Number.isFinite(value) ? withUnit(estimate(value, high - low), unit) : '–';

/** Writes what really happened, which loses decimals beside a wide range but no whole digits. */
export const exactWriterFor =
  ({ low, high }: Range, unit?: string) =>
  (value: number) =>
    Number.isFinite(value) ? withUnit(amount(value, high - low), unit) : '–';

/** The rows in which anything was recorded. The others are closed days, or gaps. */
export function openRows({ time, columns }: Table, names: string[]): number[] {
  const wanted = new Set(names);
  const series = columns.filter(({ name }) => wanted.has(name));
  return Array.from(time, (_, row) => row).filter((row) => series.some(({ values }) => !Number.isNaN(values[row])));
}

/** What happened in some rows. A sum is scaled up for a few gaps, and with more than 5% of them the figure is NaN. */
export function actual(values: number[], combine: Combine): number {
  const known = values.filter((value) => !Number.isNaN(value));
  if (known.length === 0 || known.length < 0.95 * values.length) return NaN;
  return combined(known, combine) * (combine === 'sum' ? values.length / known.length : 1);
}

/** As many rows as the forecast has steps: the latest, and those a year before it. Either is empty if the history lacks it. */
export function pastPeriods(history: Table, { time, frequency, series }: Forecast) {
  const open = openRows(history, series);
  const latest = open.length >= time.length ? open.slice(-time.length) : [];
  // 52 weeks keep the weekdays in step. Months start on other dates, so their rows are matched loosely.
  const [year, slack] = ['month', 'quarter', 'year'].includes(stepOf(frequency).unit) ? [365, 10] : [364, 0];
  const [from, to] = [time[0]! - (year + slack) * DAY, time.at(-1)! - (year - slack) * DAY];
  const rows = open.filter((row) => history.time[row]! >= from && history.time[row]! <= to);
  const isWhole = Math.abs(rows.length - time.length) <= 0.05 * time.length && to < time[0]! + slack * DAY;
  return { latest, yearBefore: frequency !== 'index' && isWhole ? rows : [] };
}

/** NaN where a share would mislead: from nothing, across zero, or of a temperature. */
export const changeFrom = (before: number, now: number, { unit }: Measure) =>
  before > 0 && now >= 0 && !unit?.includes('°') ? now / before - 1 : NaN;
