// Choosing a forecast's cells, and summarising their values over the paths.
import { finite, invalidOption, listOf, number, object, text, whole } from '../options/checks.js';
import type { Distribution, Selection } from '../types.js';
import { type PathData, quoted } from './data.js';

export type Cells = Pick<PathData, 'time' | 'series' | 'columns' | 'totals' | 'samples' | 'paths'>;

export const THRESHOLD = { above: finite, below: finite };
export const checkLevel = number('a number from 0 to 1', (n) => n >= 0 && n <= 1);
export const selectionOf = ({ time }: Cells) => ({ series: listOf(text), steps: listOf(whole(0, time.length - 1)) });

export function mean(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index]!;
  return sum / values.length;
}

/** Interpolates linearly between the two nearest values. */
export function quantileOf(sorted: Float64Array, q: number): number {
  const position = q * (sorted.length - 1);
  const below = sorted[Math.floor(position)]!;
  return below + (position % 1) * (sorted[Math.ceil(position)]! - below);
}

export function isBeyond({ above, below }: { above?: number; below?: number }): (value: number) => boolean {
  if (above !== undefined && below === undefined) return (value) => value > above;
  if (below !== undefined && above === undefined) return (value) => value < below;
  throw invalidOption('Give exactly one of `above` and `below`.');
}

export function distribution(values: Float64Array): Distribution {
  const sorted = values.slice().sort();
  return {
    values,
    mean: mean(values),
    quantile: (q) => quantileOf(sorted, checkLevel(q, 'q')),
    probability: (threshold) => sorted.filter(isBeyond(object(THRESHOLD)(threshold, ''))).length / sorted.length,
  };
}

/** One cell's value in each path. A loop over cells passes `into`, to reuse it. */
export function cellOf(data: Cells, step: number, column: number, into = new Float64Array(data.samples)) {
  const { paths, samples, time, series } = data;
  const stride = time.length * series.length;
  for (let sample = 0, at = step * series.length + column; sample < samples; sample++, at += stride)
    into[sample] = paths[at]!;
  return into;
}

export function sumAt({ paths, time, series }: Cells, columns: number[], sample: number, step: number): number {
  const start = (sample * time.length + step) * series.length;
  let sum = 0;
  for (let place = 0; place < columns.length; place++) sum += paths[start + columns[place]!]!;
  return sum;
}

const places = new WeakMap<string[], Map<string, number>>();

export function columnOf({ series }: Cells, name: string): number {
  if (!places.has(series)) places.set(series, new Map(series.map((known, column) => [known, column])));
  const column = places.get(series)!.get(name);
  if (column !== undefined) return column;
  throw invalidOption(`The forecast has no series "${name}". It has ${quoted(series, 10)}.`);
}

/** The columns that are not totals of others. */
export function partColumns({ series, totals }: Cells): number[] {
  const sums = new Set(totals);
  const parts = [...series.keys()].filter((column) => !sums.has(series[column]!));
  return parts.length > 0 ? parts : [...series.keys()];
}

export function groupsOf<T, Key>(items: T[], keyOf: (item: T) => Key): Map<Key, T[]> {
  const groups = new Map<Key, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** What is added up by default. Of the measures that can be added, the main one has the most series, or comes first. */
export function mainColumns(data: Cells): number[] {
  const measures = [...groupsOf(partColumns(data), (column) => data.columns[column]!.measure).values()];
  const additive = measures.filter((group) => group.some((column) => data.columns[column]!.additive !== false));
  return (additive.length > 0 ? additive : measures).reduce((best, group) =>
    group.length > best.length ? group : best,
  );
}

/** The chosen columns and steps, each once. */
export function select(data: Cells, { series, steps }: Selection): { columns: number[]; steps: number[] } {
  for (const [name, list] of Object.entries({ series, steps }))
    if (list?.length === 0) throw invalidOption(`\`${name}\` is empty. Leave it out to choose all.`);
  return {
    columns: series ? [...new Set(series)].map((name) => columnOf(data, name)) : mainColumns(data),
    steps: steps ? [...new Set(steps)].sort((a, b) => a - b) : [...data.time.keys()],
  };
}

export function totalOver(data: Cells, { columns, steps }: ReturnType<typeof select>): Distribution {
  const total = (sample: number) => steps.reduce((sum, step) => sum + sumAt(data, columns, sample, step), 0);
  return distribution(new Float64Array(data.samples).map((_, sample) => total(sample)));
}
