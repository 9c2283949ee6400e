// The values that a forecast's series had before it starts, with estimates for those that are missing.
import { ScoreGradError } from '../error.js';
import { type PathData, sourcesOf } from '../paths/data.js';
import { spacingError, spacingOf } from '../paths/times.js';
import type { PackedTable } from '../table.js';
import { DAY } from '../wall-clock.js';
import type { Timeline } from './coverage.js';
import { WEEK } from './periods.js';

/** A missing value has this many estimates, which the paths take in turn, so that a period's range allows for it. */
export const ESTIMATES = 4;

export interface Actuals {
  /** Of the rows before the forecast in which some series has a value. */
  time: number[];
  /** For each series, the history's columns that it adds up. NaN marks a missing value. */
  sources: Float64Array[][];
}

export function actualsOf(data: PathData, history: PackedTable | undefined): Actuals {
  if (!history) return { time: [], sources: data.columns.map(() => []) };
  const byName = new Map(history.columns.map(({ name, values }) => [name, values]));
  function column(name: string): Float64Array {
    const values = byName.get(name);
    if (values) return values;
    throw new ScoreGradError('missing-column', `The history has no column "${name}".`, { column: name });
  }
  const sources = data.columns.map((own) => sourcesOf(own, byName).map(column));
  const all = sources.flat();
  const rows = [...history.time.keys()].filter(
    (row) => history.time[row]! < data.time[0]! && all.some((values) => !Number.isNaN(values[row])),
  );
  const time = rows.map((row) => history.time[row]!);
  if (spacingOf(time, data.frequency) === 'finer') throw spacingError('finer', 'history', 'forecast', data.frequency);
  const kept = (values: Float64Array) => new Float64Array(rows.length).map((_, place) => values[rows[place]!]!);
  return { time, sources: sources.map((parts) => parts.map(kept)) };
}

/**
 * Gives a column's estimates for a time with no value: its nearest values at the same time of the week, else of the day,
 * else at any time. They do not depend on the period, so months add up to their quarter. There are none before the
 * column's first value, nor after its last if that is so long ago that the series has ended.
 */
export function estimator({ time, firstStep, step, local }: Timeline) {
  const reach = ESTIMATES * Math.max(WEEK, step.length);
  const rowAt = new Map(time.slice(0, firstStep).map((moment, row) => [local(moment), row]));
  const turns = Array.from({ length: ESTIMATES }, (_, turn) => [-1 - turn, 1 + turn]).flat();
  const cycles = [WEEK, DAY].filter((cycle) => cycle > step.length && cycle % step.length === 0);

  return (values: Float64Array) => {
    const isKnown = (row: number | undefined): row is number => row !== undefined && !Number.isNaN(values[row]);
    const known = [...values.keys()].filter(isKnown);
    const last = time[known.at(-1) ?? NaN] ?? -Infinity;
    const end = time[firstStep - 1]! - last > reach ? last : Infinity;
    let next = 0;

    /** Call it with rising times. */
    return (moment: number): number[] | undefined => {
      if (known.length === 0 || moment < time[known[0]!]! || moment > end) return undefined;
      while (time[known[next]!]! < moment) next++;
      const alike = cycles.map((cycle) => turns.map((turn) => rowAt.get(local(moment) + turn * cycle)).filter(isKnown));
      const rows = alike.find((some) => some.length > 0) ?? [known[next - 1], known[next]].filter(isKnown);
      return Array.from({ length: ESTIMATES }, (_, turn) => values[rows[turn % rows.length]!]!);
    };
  };
}
