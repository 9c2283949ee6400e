// What changed between two forecasts.
import { ScoreGradError } from '../error.js';
import { check, invalidOption, isRecord, listOf, object, text } from '../options/checks.js';
import { combineSteps } from '../resample/aggregates.js';
import type { Change, Comparison, Forecast } from '../types.js';
import { quantileOf } from './cells.js';
import { defined, type PathData } from './data.js';
import { groupPaths, sumPaths } from './group.js';
import { spanOf } from './times.js';

export const checkForecast = check('a forecast', (value): value is Forecast => isRecord(value) && 'resample' in value);

/** The median of each series over some times. */
function mediansOf(data: PathData, times: Set<number>) {
  const steps = [...data.time.keys()].filter((step) => times.has(data.time[step]!));
  return new Map(
    data.columns.map(({ name, keys, aggregate = 'sum' }, column) => {
      const median = quantileOf(combineSteps(data, column, steps, aggregate).sort(), 0.5);
      return [name, { keys, median }];
    }),
  );
}

function changes(earlier: PathData, later: PathData, times: Set<number>): Change[] {
  const [old, now] = [mediansOf(earlier, times), mediansOf(later, times)];
  return [...new Map([...old, ...now])]
    .map(([name, { keys }]) => {
      const [before, after] = [old.get(name)?.median ?? null, now.get(name)?.median ?? null];
      const change = (after ?? 0) - (before ?? 0);
      return defined({ name, keys, before, after, change, relative: before ? change / Math.abs(before) : null });
    })
    .sort((a, b) => Math.abs(b.change) - Math.abs(a.change));
}

export function comparePaths(later: PathData, other: unknown, options: unknown): Comparison {
  const earlier = checkForecast(other, 'earlier');
  const { groupBy } = object({ groupBy: listOf(text) })(options, '');
  if (earlier.frequency !== later.frequency) {
    const message = `The earlier forecast has steps of ${earlier.frequency}, and this one of ${later.frequency}. Resample both to one period.`;
    throw new ScoreGradError('frequency-mismatch', message);
  }
  const known = new Set(earlier.time);
  const time = later.time.filter((moment) => known.has(moment));
  if (time.length === 0)
    throw invalidOption(
      `The forecasts share no step. The earlier one has ${spanOf(earlier)}, and this one ${spanOf(later)}.`,
    );

  const times = new Set(time);
  const between = (view: (data: PathData) => PathData) => changes(view(earlier), view(later), times);
  return {
    time,
    series: between((data) => data),
    groups: groupBy ? between((data) => groupPaths(data, groupBy)) : [],
    total: between((data) => sumPaths(data, undefined, 'Total'))[0]!,
  };
}
