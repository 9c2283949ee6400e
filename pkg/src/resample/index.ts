// A forecast's paths by day, week, month, quarter or year.
import { object } from '../options/checks.js';
import type { Paths } from '../protocol.js';
import type { Note } from '../types.js';
import { areDates, wallClock } from '../wall-clock.js';
import { actualsOf, firstKnown, type Summands } from './actuals.js';
import { aggregateFinder, checkAggregate } from './aggregates.js';
import { type Cover, coverPeriods } from './coverage.js';
import { type Period, periodFor } from './periods.js';

/** The share of a period's steps that may have no row. Business days lack their holidays. */
const TOLERATED_GAPS = { usual: 0.02, businessDays: 0.25 };

const checkOptions = object({ history: (table) => table, aggregate: checkAggregate });

const weightOf = (rows: Cover['rows']) => rows.reduce((sum, { share }) => sum + share, 0);

function nameOf({ index }: Cover, period: Period): string {
  return `the ${period.name} that starts on ${new Date(period.start(index)).toISOString().slice(0, 10)}`;
}

export function resamplePaths(data: Paths, summands: Summands, frequency: unknown, options: unknown): Paths {
  const { time, series, samples } = data;
  const { period, step } = periodFor(data.frequency, frequency, 'frequency');
  const checked = checkOptions(options, '');
  const aggregates = series.map(aggregateFinder(series, checked.aggregate));
  if (time.length === 0) return { ...data, frequency: period.frequency };

  const actuals =
    checked.history === undefined
      ? { time: [], columns: series.map(() => new Float64Array()) }
      : actualsOf(checked.history, series, summands, time[0]!, step);
  const [firstStep, businessDays] = [actuals.time.length, data.frequency === 'business-day'];
  const local = wallClock(areDates(time, data.frequency) ? undefined : data.timeZone);
  const touched = coverPeriods({ time: [...actuals.time, ...time], firstStep, step, businessDays, local }, period);
  const tolerated = TOLERATED_GAPS[businessDays ? 'businessDays' : 'usual'];
  const whole = touched.filter(({ spanned, gaps, rows }) => spanned && gaps <= tolerated * (gaps + weightOf(rows)));

  const notes: Note[] = [];
  const paths = new Float64Array(samples * whole.length * series.length);
  for (const [place, cover] of whole.entries()) {
    const past = cover.rows.filter(({ row }) => row < firstStep);
    const ahead = cover.rows.slice(past.length);
    const estimated: string[] = [];
    for (const [column, values] of actuals.columns.entries()) {
      const known = past.filter(({ row }) => !Number.isNaN(values[row]));
      // Nothing is missing from the time before a series began, or from a business table's holidays.
      const began = firstKnown(values);
      const blank = past.filter(({ row }) => began >= 0 && row > began && Number.isNaN(values[row]));
      const missing = weightOf(blank) + (businessDays ? 0 : cover.gaps);
      const weight = weightOf(known) + weightOf(ahead);
      const soFar = known.reduce((sum, { row, share }) => sum + share * values[row]!, 0);
      const scale = aggregates[column] === 'sum' ? 1 + missing / weight : 1 / weight;
      if (missing > 0 && aggregates[column] === 'sum') estimated.push(series[column]!);

      for (let sample = 0; sample < samples; sample++) {
        const at = (row: number) => data.paths[(sample * time.length + row - firstStep) * series.length + column]!;
        paths[(sample * whole.length + place) * series.length + column] =
          aggregates[column] === 'last'
            ? at(ahead.at(-1)!.row)
            : scale * ahead.reduce((sum, { row, share }) => sum + share * at(row), soFar);
      }
    }
    if (estimated.length > 0) {
      const others = estimated.length > 1 ? ` and ${estimated.length - 1} more series` : '';
      const message = `Some actual values of "${estimated[0]}"${others} are missing from ${nameOf(cover, period)}. Each counts as that ${period.name}'s average.`;
      notes.push({ code: 'period-gaps', message });
    }
    if (businessDays && cover.gaps > 0) {
      const message = `Business days with no values in ${nameOf(cover, period)} count as closed.`;
      notes.push({ code: 'period-gaps', message });
    }
  }

  for (const cover of touched.filter((some) => !whole.includes(some))) {
    const reason = cover.spanned ? 'some of its actual values are missing' : 'it is only partly covered';
    notes.push({ code: 'partial-period', message: `Left out ${nameOf(cover, period)}, because ${reason}.` });
  }
  if (whole.some(({ rows }) => rows.some(({ share }) => share < 1))) {
    const message = `Each step is taken to start on its date. One that lies in two ${period.name}s is divided by its days.`;
    notes.push({ code: 'divided-steps', message });
  }
  return {
    ...data,
    time: Float64Array.from(whole, ({ index }) => period.start(index)),
    frequency: period.frequency,
    paths,
    notes: [...data.notes, ...notes],
  };
}
