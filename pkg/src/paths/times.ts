// A table's times, set beside a forecast's.
import { timeWriter } from '../csv.js';
import { ScoreGradError } from '../error.js';
import { stepOf } from '../resample/periods.js';
import { type PackedTable, packTable } from '../table.js';

/** No engine sees these tables, so what it would check is checked here. */
export function checkedTable(given: unknown, name: string): PackedTable {
  const table = packTable(given, name);
  const { time, columns } = table;
  if (!time.every((moment, row) => Number.isFinite(moment) && (row === 0 || moment > time[row - 1]!)))
    throw new ScoreGradError('invalid-table', `The times of the ${name} must be ascending, with none twice.`);
  for (const { name: column, values } of columns) {
    if (values.length !== time.length) {
      const message = `"${column}" has ${values.length} values, for ${time.length} times in the ${name}.`;
      throw new ScoreGradError('invalid-table', message, { column });
    }
    const row = values.findIndex((value) => Math.abs(value) === Infinity) + 1;
    if (row > 0) throw new ScoreGradError('invalid-table', `"${column}" is infinite in row ${row}.`, { column, row });
  }
  return table;
}

/** Whether rows are clearly closer together or further apart than steps of `frequency`. Absent rows do not count. */
export function spacingOf(time: ArrayLike<number>, frequency: string): 'finer' | 'coarser' | undefined {
  const length = stepOf(frequency)?.length;
  if (length === undefined) return undefined;
  const gaps = Array.from(time, (moment, row) => moment - time[row - 1]!).slice(1);
  if (gaps.filter((gap) => gap < 0.75 * length).length > time.length / 4) return 'finer';
  // Rows on Mondays, Wednesdays and Fridays are days with closed ones between, and not evenly spaced.
  const least = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  const even = gaps.filter((gap) => gap < 1.15 * least).length > 0.75 * gaps.length;
  return gaps.length > 1 && least > 2.5 * length && even ? 'coarser' : undefined;
}

export function spacingError(spacing: 'finer' | 'coarser', table: string, steps: string, frequency: string) {
  const how = spacing === 'finer' ? 'closer together' : 'further apart';
  return new ScoreGradError(
    'frequency-mismatch',
    `The rows of the ${table} are ${how} than the ${steps}'s steps of ${frequency}.`,
  );
}

/** For a message. */
export function spanOf({ time, frequency, timeZone }: { time: Float64Array; frequency: string; timeZone?: string }) {
  if (time.length === 0) return 'no times';
  const ends = [time[0]!, time.at(-1)!];
  return ends.map(timeWriter(ends, frequency, timeZone)).join(' to ');
}
