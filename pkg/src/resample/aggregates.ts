// The ways to combine steps, and the `aggregate` option: one way for all series, or one for each by name.
import { type Check, invalidOption, isRecord, oneOf, recordOf } from '../options/checks.js';
import type { Cells } from '../paths/cells.js';
import { shared, sourcesOf } from '../paths/data.js';
import type { Column, ForecastColumn, PeriodAggregate, ResampleOptions } from '../types.js';

const single = oneOf('sum', 'mean', 'first', 'last', 'min', 'max');

export const checkAggregate: Check<NonNullable<ResampleOptions['aggregate']>> = (value, name) =>
  (isRecord(value) ? recordOf(single) : single)(value, name);

/** Each series' way: the option's, else the history's account of it, else the forecast's, else `sum`. */
export function aggregatesOf(
  columns: ForecastColumn[],
  given: ResampleOptions['aggregate'] = {},
  history: Column[] = [],
): PeriodAggregate[] {
  if (typeof given === 'string') return columns.map(() => given);
  const [byName, known] = [new Map(Object.entries(given)), new Set(columns.map(({ name }) => name))];
  const unknown = [...byName.keys()].find((name) => !known.has(name));
  if (unknown !== undefined) throw invalidOption(`\`aggregate\` names "${unknown}", which is not in the forecast.`);
  const own = new Map(history.map(({ name, aggregate }) => [name, aggregate]));
  return columns.map(
    (column) =>
      byName.get(column.name) ??
      shared(sourcesOf(column, own).map((name) => own.get(name))) ??
      column.aggregate ??
      'sum',
  );
}

export interface Accumulator {
  empty: number;
  /** `share` is how much of the value's step lies in the period. */
  add: (soFar: number, value: number, share: number) => number;
  /** Whether the result is then divided by the summed shares. */
  divides?: boolean;
}

const weighted: Accumulator['add'] = (soFar, value, share) => soFar + share * value;

export const ACCUMULATORS: Record<PeriodAggregate, Accumulator> = {
  sum: { empty: 0, add: weighted },
  mean: { empty: 0, add: weighted, divides: true },
  first: { empty: NaN, add: (soFar, value) => (Number.isNaN(soFar) ? value : soFar) },
  last: { empty: NaN, add: (_, value) => value },
  min: { empty: Infinity, add: (soFar, value) => Math.min(soFar, value) },
  max: { empty: -Infinity, add: (soFar, value) => Math.max(soFar, value) },
};

/** One series over some whole steps, in each path. */
export function combineSteps(data: Cells, column: number, steps: number[], way: PeriodAggregate): Float64Array {
  const { paths, samples, time, series } = data;
  const { empty, add, divides } = ACCUMULATORS[way];
  return new Float64Array(samples).map((_, sample) => {
    let soFar = empty;
    for (const step of steps) soFar = add(soFar, paths[(sample * time.length + step) * series.length + column]!, 1);
    return divides ? soFar / steps.length : soFar;
  });
}
