// A forecast's paths by day, week, month, quarter or year.
import { object, whole } from '../options/checks.js';
import type { PathData } from '../paths/data.js';
import { checkedTable } from '../paths/times.js';
import type { Note, PeriodAggregate } from '../types.js';
import { actualsOf, ESTIMATES } from './actuals.js';
import { ACCUMULATORS, aggregatesOf, checkAggregate } from './aggregates.js';
import { type Begun, begunPeriod } from './begun.js';
import { type Cover, coverPeriods, timelineOf } from './coverage.js';
import { periodFor } from './periods.js';

export const checkFiscalYearStart = whole(1, 12);
const checkOptions = object({
  history: checkedTable,
  aggregate: checkAggregate,
  fiscalYearStart: checkFiscalYearStart,
});

const weightOf = (steps: { share: number }[]) => steps.reduce((sum, { share }) => sum + share, 0);

/** Only the first period can have begun. */
function combine(data: PathData, periods: Cover['rows'][], ways: PeriodAggregate[], begun: Begun[]): Float64Array {
  const { time, series, samples, paths } = data;
  const combined = new Float64Array(samples * periods.length * series.length);
  const accumulators = ways.map((way) => ACCUMULATORS[way]);
  for (const [place, steps] of periods.entries()) {
    const ahead = weightOf(steps);
    for (let sample = 0; sample < samples; sample++) {
      for (let column = 0; column < series.length; column++) {
        const { empty, add, divides } = accumulators[column]!;
        const past = place === 0 ? begun[column] : undefined;
        let value = past ? past.soFar[sample % ESTIMATES]! : empty;
        for (const { row, share } of steps)
          value = add(value, paths[(sample * time.length + row) * series.length + column]!, share);
        combined[(sample * periods.length + place) * series.length + column] = divides
          ? value / (ahead + (past?.weight ?? 0))
          : value;
      }
    }
  }
  return combined;
}

export function resamplePaths(data: PathData, frequency: unknown, options: unknown): PathData {
  const { history, aggregate, ...checked } = checkOptions(options, '');
  const fiscalYearStart = checked.fiscalYearStart ?? history?.fiscalYearStart ?? data.fiscalYearStart;
  const period = periodFor(data.frequency, frequency, 'frequency', fiscalYearStart);
  const ways = aggregatesOf(data.columns, aggregate, history?.columns);
  const resampled = {
    ...data,
    frequency: period.frequency,
    resampledFrom: data.resampledFrom ?? data.frequency,
    fiscalYearStart,
    columns: data.columns.map((column, place) => ({ ...column, aggregate: ways[place] })),
  };
  if (data.time.length === 0) return resampled;

  const actuals = actualsOf(data, history);
  const timeline = timelineOf(actuals.time, [...data.time], data.frequency, data.timeZone);
  const { firstStep, local } = timeline;
  const touched = coverPeriods(timeline, period, period.holding(local(data.time[0]!)));
  const isWhole = ({ spanned, gaps, closures, rows }: Cover) =>
    spanned && weightOf(gaps) + closures.length <= weightOf(rows);
  const kept = touched.filter(isWhole);
  const nameOf = ({ index }: Cover) =>
    `the ${period.name} that starts on ${new Date(period.start(index)).toISOString().slice(0, 10)}`;

  const past = kept[0] && begunPeriod(data, actuals, timeline, kept[0], ways, nameOf(kept[0]));
  const notes: Note[] = past?.notes ?? [];
  for (const cover of touched.filter((some) => !isWhole(some))) {
    const reason = cover.spanned ? 'most of its actual values are missing' : 'it is only partly covered';
    notes.push({ code: 'partial-period', message: `Left out ${nameOf(cover)}, because ${reason}.` });
  }
  if (kept.some(({ rows }) => rows.some(({ share }) => share < 1))) {
    const message = `Each step is taken to start on its date. One that lies in two ${period.name}s is divided by its days.`;
    notes.push({ code: 'divided-steps', message });
  }
  const steps = kept.map(({ rows }) =>
    rows.filter(({ row }) => row >= firstStep).map(({ row, share }) => ({ row: row - firstStep, share })),
  );
  return {
    ...resampled,
    time: Float64Array.from(kept, ({ index }) => period.start(index)),
    paths: combine(data, steps, ways, past?.begun ?? []),
    notes: [...data.notes, ...notes],
  };
}
