// One figure for a whole period, worked out inside each simulated future, and how such figures are written.
import type { Aggregate, Forecast } from 'scoregrad-wasm';
import { amount, estimate, withUnit } from '../../words.js';

export interface Range {
  low: number;
  median: number;
  high: number;
}

export const FIGURES: Record<Aggregate, string> = {
  sum: 'total',
  mean: 'average',
  first: 'first value',
  last: 'last value',
  min: 'lowest value',
  max: 'highest value',
};

export function combined(values: Float64Array | number[], aggregate: Aggregate): number {
  if (values.length === 0) return NaN;
  if (aggregate === 'first' || aggregate === 'last') return values.at(aggregate === 'first' ? 0 : -1)!;
  const join = (a: number, b: number) => (aggregate === 'min' || aggregate === 'max' ? Math[aggregate](a, b) : a + b);
  let result = values[0]!;
  for (let at = 1; at < values.length; at++) result = join(result, values[at]!);
  return aggregate === 'mean' ? result / values.length : result;
}

/** One value for each path of a forecast of one series, over the chosen steps or all. */
export function overSteps({ paths, time, samples }: Forecast, aggregate: Aggregate, steps?: number[]): Float64Array {
  return new Float64Array(samples).map((_, sample) => {
    const path = paths.subarray(sample * time.length, (sample + 1) * time.length);
    return combined(steps?.map((step) => path[step]!) ?? path, aggregate);
  });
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

/** Writes numbers to the precision that a range deserves. What really happened is `exact`, and keeps its whole digits. */
export function writersFor(scale: Pick<Range, 'low' | 'high'>, unit?: string) {
  const writer = (round: typeof amount) => (value: number) =>
    Number.isFinite(value) ? withUnit(round(value, scale.high - scale.low), unit) : '–';
  const rounded = writer(estimate);
  return { rounded, exact: writer(amount), range: ({ low, high }: Range) => `${rounded(low)} to ${rounded(high)}` };
}

/** NaN where a share would mislead: from nothing, across zero, or of a temperature. */
export const changeFrom = (before: number, now: number, unit: string | undefined) =>
  before > 0 && now >= 0 && !unit?.includes('°') ? now / before - 1 : NaN;
