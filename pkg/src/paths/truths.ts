// What really happened at a forecast's steps.
import { ACCUMULATORS } from '../resample/aggregates.js';
import { coverPeriods, timelineOf } from '../resample/coverage.js';
import { periodFor, stepOf } from '../resample/periods.js';
import type { PackedTable } from '../table.js';
import { type PathData, sourcesOf } from './data.js';
import { spacingError, spacingOf } from './times.js';

/** A clock that jitters or changes moves a row by less than this, and by less than a quarter of a step. */
const MOST_DRIFT = 2 * 3_600_000;

/** The table's rows that make up each step. None, if it lacks any of them. */
type Rows = { row: number; share: number }[][];

function sameSteps({ time, frequency }: PathData, table: PackedTable): Rows {
  const drift = Math.min(MOST_DRIFT, (stepOf(frequency)?.length ?? 0) / 4);
  let row = 0;
  return Array.from(time, (moment) => {
    while (table.time[row]! < moment - drift) row++;
    return table.time[row]! <= moment + drift ? [{ row, share: 1 }] : [];
  });
}

function wholePeriods(data: PathData, table: PackedTable, frequency: string, sources: Float64Array[]): Rows {
  const period = periodFor(frequency, data.frequency, 'frequency', data.fiscalYearStart);
  const kept = [...table.time.keys()].filter((row) => sources.some((values) => !Number.isNaN(values[row])));
  const times = kept.map((row) => table.time[row]!);
  const covers = coverPeriods(timelineOf(times, [], frequency, data.timeZone), period, period.holding(data.time[0]!));
  const whole = new Map(
    covers.filter(({ spanned, gaps }) => spanned && gaps.length === 0).map((one) => [one.index, one.rows]),
  );
  return Array.from(
    data.time,
    (start) => whole.get(period.holding(start))?.map(({ row, share }) => ({ row: kept[row]!, share })) ?? [],
  );
}

/**
 * The frequency of the actuals' rows: the forecast's, or that which its periods were made from. `declared` is the table's
 * own, which tells more than one or two rows can.
 */
export function frequencyOfActuals(data: PathData, { time }: PackedTable, declared: unknown): string {
  const length = typeof declared === 'string' ? stepOf(declared)?.length : undefined;
  const rows = length && time.length < 3 ? [0, length, 2 * length] : time;
  const frequency = (spacingOf(rows, data.frequency) === 'finer' ? data.resampledFrom : undefined) ?? data.frequency;
  const spacing = spacingOf(rows, frequency);
  if (spacing) throw spacingError(spacing, 'actuals', 'forecast', frequency);
  return frequency;
}

/** For each series, its value at each step, or NaN. A sum or a period is known only if all of it is. */
export function truthsOf(data: PathData, table: PackedTable, frequency = data.frequency): Float64Array[] {
  const byName = new Map(table.columns.map(({ name, values }) => [name, values]));
  const sources = data.columns.map((column) => sourcesOf(column, byName).map((name) => byName.get(name)));
  const present = sources.flat().filter((values) => values !== undefined);
  const rows = data.resampledFrom ? wholePeriods(data, table, frequency, present) : sameSteps(data, table);

  return sources.map((parts, column) => {
    const at = (row: number) => parts.reduce((sum, values) => sum + (values?.[row] ?? NaN), 0);
    const { add, empty, divides } = ACCUMULATORS[data.columns[column]!.aggregate ?? 'sum'];
    return Float64Array.from(rows, (own) => {
      const values = own.map(({ row }) => at(row));
      if (values.length === 0 || values.some(Number.isNaN)) return NaN;
      const combined = values.reduce((soFar, value, place) => add(soFar, value, own[place]!.share), empty);
      return divides ? combined / own.reduce((sum, { share }) => sum + share, 0) : combined;
    });
  });
}
