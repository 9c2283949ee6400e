// The part of a period that lies before the forecast.
import { timeWriter } from '../csv.js';
import { listed, type PathData, quoted } from '../paths/data.js';
import type { Note, PeriodAggregate } from '../types.js';
import { type Actuals, ESTIMATES, estimator } from './actuals.js';
import { ACCUMULATORS } from './aggregates.js';
import type { Cover, Timeline } from './coverage.js';

/** One series' actual values so far: combined under each of the estimates, and their summed shares. */
export interface Begun {
  soFar: number[];
  weight: number;
}

export function begunPeriod(
  data: PathData,
  actuals: Actuals,
  timeline: Timeline,
  cover: Cover,
  ways: PeriodAggregate[],
  period: string,
) {
  const steps = [
    ...cover.rows
      .filter(({ row }) => row < timeline.firstStep)
      .map(({ row, share }) => ({ time: timeline.time[row]!, row, share })),
    ...cover.gaps.map((gap) => ({ ...gap, row: -1 })),
  ].sort((a, b) => a.time - b.time);
  const estimatorOf = estimator(timeline);
  const [estimatedTimes, estimatedSeries] = [new Set<number>(), new Set<string>()];

  const begun = actuals.sources.map((parts, column): Begun => {
    const way = ways[column]!;
    const { empty, add } = ACCUMULATORS[way];
    const own = { soFar: Array<number>(ESTIMATES).fill(empty), weight: 0 };
    const estimates: ReturnType<typeof estimatorOf>[] = [];
    for (const { time, row, share } of steps) {
      const sums = Array<number>(ESTIMATES).fill(0);
      let counts = false;
      for (const [part, values] of parts.entries()) {
        const value = values[row] ?? NaN;
        const guesses = Number.isNaN(value) ? (estimates[part] ??= estimatorOf(values))(time) : undefined;
        if (Number.isNaN(value) && !guesses) continue;
        counts = true;
        for (let turn = 0; turn < ESTIMATES; turn++) sums[turn]! += guesses?.[turn] ?? value;
        if (guesses && way !== 'last' && (way !== 'first' || own.weight === 0)) {
          estimatedTimes.add(time);
          estimatedSeries.add(data.series[column]!);
        }
      }
      if (!counts) continue;
      for (let turn = 0; turn < ESTIMATES; turn++) own.soFar[turn] = add(own.soFar[turn]!, sums[turn]!, share);
      own.weight += share;
    }
    return own;
  });

  const write = timeWriter(data.time, data.frequency, data.timeZone);
  const when = (times: number[]) =>
    listed(
      times.sort((a, b) => a - b).map((time) => String(write(time))),
      5,
    );
  const notes: Note[] = [];
  if (estimatedTimes.size > 0) {
    const series = [...estimatedSeries];
    const message = `Actual values of ${quoted(series)} are missing from ${period}, at ${when([...estimatedTimes])}. They are estimated from like times nearby.`;
    notes.push({ code: 'period-gaps', message, series });
  }
  if (cover.closures.length > 0) {
    const message = `In ${period}, these times have no values and count as closed: ${when(cover.closures)}.`;
    notes.push({ code: 'period-gaps', message });
  }
  return { begun, notes };
}
