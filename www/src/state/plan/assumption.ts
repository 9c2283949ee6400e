// The future values of one column, from a rule such as "keep the last value".
import { DAY, exactly, quoted, span, stepLength, stepOf } from '../../words.js';
import type { Pairs } from '../core/signals.js';
import { grouped } from '../data/columns.js';
import { columnOf, type Selection } from '../data/selection.js';

export type Rule = 'unchanged' | 'last' | 'season' | 'usual' | 'percent' | 'value' | 'cells';

export interface Assumption {
  rule: Rule;
  /** For `percent` and `value`. */
  amount?: number;
  /** For `cells`, by time, so that they outlast a change of horizon. */
  cells?: Pairs<number, number>;
}

/** A column's past, and the times that need a value. */
export interface Timeline {
  frequency: string;
  past: ArrayLike<number>;
  lastTime: number;
  times: Float64Array;
}

const SEASONS: Record<string, number> = { day: 7, 'business day': 5, week: 52, month: 12, quarter: 4 };

/** The rows in a day, a week or a year, whichever suits the frequency. 1 where none does. */
export function seasonOf(frequency: string): number {
  const { size, unit } = stepOf(frequency);
  const rows = frequency.startsWith('PT') ? DAY / stepLength(frequency) : (SEASONS[unit] ?? 1) / size;
  return Number.isInteger(rows) ? rows : 1;
}

/** The latest value at `row` or a multiple of `stride` before it. */
function latest(past: ArrayLike<number>, row: number, stride = 1): number {
  while (row >= stride && Number.isNaN(past[row])) row -= stride;
  return past[row] ?? NaN;
}

/** The median of the last four seasons, and of 28 rows at least. */
function usual(past: ArrayLike<number>, end: number, season: number): number {
  const recent = Array.prototype.slice.call(past, Math.max(0, end - Math.max(28, 4 * season)), end) as number[];
  const known = recent.filter(Number.isFinite).sort((a, b) => a - b);
  return known[known.length >> 1] ?? NaN;
}

/** Carries the first `end` rows on. The result takes the number of rows ahead, from 1. */
function carryOn(rule: Rule, past: ArrayLike<number>, end: number, season: number): (ahead: number) => number {
  const level = rule === 'usual' ? usual(past, end, season) : NaN;
  const fallback = Number.isNaN(level) ? latest(past, end - 1) : level;
  return (ahead) => {
    const repeated = rule === 'season' ? latest(past, end - season + ((ahead - 1) % season), season) : NaN;
    return Number.isNaN(repeated) ? fallback : repeated;
  };
}

/** Keeps the last value, unless another rule would clearly have done better lately, as it does for a promotion. */
export function likeliestRule({ past, frequency }: Timeline): Rule {
  const season = seasonOf(frequency);
  const reach = Math.max(season, 14);
  function errorOf(rule: Rule): number {
    let error = 0;
    for (let trial = 0, end = past.length - reach; trial < 12 && end > season; trial++, end -= (reach >> 1) + 1) {
      const guess = carryOn(rule, past, end, season);
      for (let ahead = 1; ahead <= reach; ahead++) error += Math.abs(guess(ahead) - past[end + ahead - 1]!) || 0;
    }
    return error;
  }
  const [last, typical, seasonal] = [0.9 * errorOf('last'), errorOf('usual'), errorOf('season')];
  // A flat line would rob the day of its peak, so within a day the cycle gets the benefit of the doubt.
  const leeway = frequency.startsWith('PT') ? 1.3 : 0.9;
  if (season > 1 && seasonal < Math.min(last, leeway * typical)) return 'season';
  return typical < last ? 'usual' : 'last';
}

/** `base` is what a percentage changes, and what stands wherever the assumption says nothing. */
export function assumed({ rule, amount, cells }: Assumption, line: Timeline, base: Float64Array): Float64Array {
  const { past, times, lastTime, frequency } = line;
  if (rule === 'unchanged') return base;
  if (rule === 'percent') return base.map((value) => value * (1 + (amount ?? 0) / 100));
  if (rule === 'value') return base.map((value) => amount ?? value);
  const entered = new Map(cells);
  if (rule === 'cells') return base.map((value, step) => entered.get(times[step]!) ?? value);
  const guess = carryOn(rule, past, past.length, seasonOf(frequency));
  // A forecast skips closed hours and days, which the history holds as empty rows.
  return times.map((time, step) => guess(Math.round((time - lastTime) / stepLength(frequency)) || step + 1));
}

/** Finishes a sentence that starts with the column's name. */
export function inWords({ rule, amount }: Assumption, frequency: string): string {
  const size = exactly(Math.abs(amount ?? 0));
  return {
    unchanged: 'is unchanged',
    last: 'keeps its last value',
    season: `repeats its last ${span(seasonOf(frequency), frequency)}`,
    usual: 'stays at its usual value',
    percent: `is ${size}% ${(amount ?? 0) < 0 ? 'lower' : 'higher'}`,
    value: `is ${exactly(amount ?? 0)}`,
    cells: 'has the values that you entered',
  }[rule];
}

/** False while the rule still waits for its number or its cells. */
export function isComplete({ rule, amount, cells }: Assumption): boolean {
  if (rule === 'percent' || rule === 'value') return amount !== undefined;
  return rule === 'cells' ? Boolean(cells?.length) : rule !== 'unchanged';
}

export const isRefused = ({ amount, cells = [] }: Assumption) =>
  Number.isNaN(amount) || cells.some(([, value]) => Number.isNaN(value));

/** One sentence for each thing said, with the columns that it is said of. */
export function sentences(said: Pairs<string, string>): string[] {
  return grouped(said, ([, words]) => words).map(
    ([words, pairs]) => `${pairs.length > 1 ? 'Each of ' : ''}${quoted(pairs.map(([name]) => name))} ${words}.`,
  );
}

export function timelineOf({ history, frequency }: Selection, name: string, times: Float64Array): Timeline {
  return { frequency, past: columnOf(history, name).values, lastTime: history.time[history.time.length - 1]!, times };
}
