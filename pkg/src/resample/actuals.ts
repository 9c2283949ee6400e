// The values that a forecast's series had before it starts.
import { ScoreGradError } from '../error.js';
import { packTable } from '../table.js';
import type { Step } from './periods.js';

export interface Actuals {
  time: number[];
  /** One for each series of the forecast. NaN marks a missing value. */
  columns: Float64Array[];
}

/** For each series that `Forecast.sum` made, the history's columns that it adds up. */
export type Summands = ReadonlyMap<string, string[]>;

export const firstKnown = (values: Float64Array) => values.findIndex((value) => !Number.isNaN(value));

/** A column adds nothing before its first value or after its last, but a gap in it leaves the sum unknown. */
function addUp(columns: Float64Array[]): Float64Array {
  const sums = new Float64Array(columns[0]!.length);
  const known = new Uint8Array(sums.length);
  for (const values of columns) {
    const last = values.findLastIndex((value) => !Number.isNaN(value));
    for (let row = Math.max(0, firstKnown(values)); row <= last; row++) {
      sums[row]! += values[row]!;
      known[row] = 1;
    }
  }
  return sums.map((sum, row) => (known[row] ? sum : NaN));
}

/** The rows before `end` in which some series has a value. */
export function actualsOf(history: unknown, series: string[], summands: Summands, end: number, step: Step): Actuals {
  const { time, columns } = packTable(history, 'history');
  if (!time.every((moment, row) => Number.isFinite(moment) && (row === 0 || moment > time[row - 1]!)))
    throw new ScoreGradError('invalid-table', 'The times of the history must be ascending, with none twice.');
  const byName = new Map(columns.map(({ name, values }) => [name, values]));

  function column(name: string): Float64Array {
    const values = byName.get(name);
    if (!values) throw new ScoreGradError('missing-column', `The history has no column "${name}".`, { column: name });
    if (values.length === time.length) return values;
    const message = `"${name}" has ${values.length} values, but the history has ${time.length} times.`;
    throw new ScoreGradError('invalid-table', message, { column: name });
  }
  const chosen = series.map((name) => {
    const parts = summands.get(name);
    const ownColumn = !parts || (byName.has(name) && !parts.every((part) => byName.has(part)));
    return ownColumn ? column(name) : addUp(parts.map(column));
  });

  const rows = [...time.keys()].filter(
    (row) => time[row]! < end && chosen.some((values) => !Number.isNaN(values[row])),
  );
  const crowded = rows.filter((row, place) => place > 0 && time[row]! - time[rows[place - 1]!]! < 0.75 * step.length);
  if (crowded.length > rows.length / 4)
    throw new ScoreGradError('frequency-mismatch', "The history's rows are closer together than the forecast's steps.");
  return {
    time: rows.map((row) => time[row]!),
    columns: chosen.map((values) => Float64Array.from(rows, (row) => values[row]!)),
  };
}
