// Which rows make up each period, and whether they cover it.
import { areDates, DAY, wallClock } from '../wall-clock.js';
import { moved, type Period, type Step, stepOf, WEEK } from './periods.js';
import { retailMonths } from './retail.js';

/** The share of steps with no values up to which two gaps a year apart are no coincidence. */
const FEW_GAPS = 0.05;

/** The history's rows and then the forecast's steps, as one run of times. */
export interface Timeline {
  time: number[];
  /** Where the forecast starts in `time`. */
  firstStep: number;
  step: Step;
  businessDays: boolean;
  /** The clock reading that decides a time's period. */
  local: (time: number) => number;
}

export interface Cover {
  index: number;
  /** Places in the timeline, each with the share of its step that lies in the period. */
  rows: { row: number; share: number }[];
  /** Steps between those rows that should have a row and have none. */
  gaps: { time: number; share: number }[];
  /** The times of such steps that are taken to have been closed. */
  closures: number[];
  /** Whether the timeline reaches both ends of the period. */
  spanned: boolean;
}

export function timelineOf(past: number[], ahead: number[], frequency: string, timeZone?: string): Timeline {
  const [time, step] = [[...past, ...ahead], stepOf(frequency)!];
  const clock = wallClock(areDates(ahead.length > 0 ? ahead : past, frequency) ? undefined : timeZone);
  const retail = step.months ? retailMonths(time.map(clock), step) : undefined;
  const local = retail ? (moment: number) => retail(clock(moment)) : clock;
  return { time, firstStep: past.length, step, businessDays: frequency === 'business-day', local };
}

const modulo = (value: number, unit: number) => ((value % unit) + unit) % unit;

/** The steps between two rows. Half a step too many is a change of the clocks, not a gap. */
function* between(from: number, to: number, step: Step) {
  for (let steps = 1; to - moved(from, step, steps) > step.length / 2; steps++) yield moved(from, step, steps);
}

/** A weekday or hour is closed if it has no row, and the forecast skips it or the history does so twice. */
function closedTimes({ time, firstStep, step, businessDays, local }: Timeline): (time: number) => boolean {
  if (DAY % step.length !== 0) return () => false;
  const recent = time.findIndex((moment) => moment >= (time[firstStep] ?? time.at(-1)!) - 8 * WEEK);
  const tests = [DAY, WEEK].map((cycle) => {
    const slotOf = (moment: number) => Math.floor(modulo(local(moment), cycle) / step.length);
    const open = new Set(time.slice(recent).map(slotOf));
    // The epoch was a Thursday, so these are Saturday and Sunday.
    const skips = new Map<number, number>(businessDays && cycle === WEEK ? [2, 3].map((day) => [day, 2]) : []);
    for (let row = recent + 1; row < time.length; row++) {
      for (const skipped of between(time[row - 1]!, time[row]!, step))
        skips.set(slotOf(skipped), (skips.get(slotOf(skipped)) ?? 0) + (row > firstStep ? 2 : 1));
    }
    return (moment: number) => !open.has(slotOf(moment)) && (skips.get(slotOf(moment)) ?? 0) >= 2;
  });
  return (moment) => tests.some((isClosed) => isClosed(moment));
}

/** The periods that a step lies in, with its share in each. Only steps of several days are divided. */
function sharesOf(start: number, step: Step, period: Period): [index: number, share: number][] {
  const index = period.holding(start);
  if (step.months || step.length <= DAY || step.length === period.length) return [[index, 1]];
  const share = (period.start(index + 1) - (start - modulo(start, DAY))) / step.length;
  if (share >= 1) return [[index, 1]];
  return [
    [index, share],
    [index + 1, 1 - share],
  ];
}

/**
 * Whether a step with no values was a closure. A business table lacks its holidays. Elsewhere, it takes a history with few
 * gaps, one of them a year earlier: on the same date or the same weekday.
 */
function closures({ time, firstStep, step, businessDays, local }: Timeline, isClosed: (time: number) => boolean) {
  if (businessDays || step.length > DAY) return () => businessDays;
  const gaps = new Set<number>();
  const start = Math.max(
    1,
    time.findIndex((moment) => moment > time[firstStep - 1]! - 3 * 365 * DAY),
  );
  for (let row = start; row < firstStep && gaps.size <= FEW_GAPS * (firstStep - start); row++)
    for (const skipped of between(time[row - 1]!, time[row]!, step)) if (!isClosed(skipped)) gaps.add(local(skipped));
  if (gaps.size > FEW_GAPS * (firstStep - start)) return () => false;
  return (moment: number) => {
    const date = new Date(local(moment));
    return [local(moment) - 52 * WEEK, date.setUTCFullYear(date.getUTCFullYear() - 1)].some((then) => gaps.has(then));
  };
}

/** Every period from the one numbered `first` that has a row, in order. */
export function coverPeriods(timeline: Timeline, period: Period, first: number): Cover[] {
  const { time, firstStep, step, local } = timeline;
  if (time.length === 0) return [];
  const isClosed = closedTimes(timeline);
  const sharesAt = (moment: number) => sharesOf(local(moment), step, period);
  const covers = new Map<number, Cover>();

  const start = Math.max(
    0,
    time.findLastIndex((moment) => moment < period.start(first) - step.length - DAY),
  );
  for (let row = start; row < time.length; row++) {
    for (const [index, share] of sharesAt(time[row]!)) {
      if (index < first) continue;
      if (!covers.has(index)) covers.set(index, { index, rows: [], gaps: [], closures: [], spanned: true });
      covers.get(index)!.rows.push({ row, share });
    }
  }

  // What the forecast itself skips is closed, so only the history can have gaps.
  const isClosure = closures(timeline, isClosed);
  for (let row = start + 1; row <= Math.min(firstStep, time.length - 1); row++) {
    for (const skipped of between(time[row - 1]!, time[row]!, step)) {
      for (const [index, share] of isClosed(skipped) ? [] : sharesAt(skipped)) {
        if (isClosure(skipped)) covers.get(index)?.closures.push(skipped);
        else covers.get(index)?.gaps.push({ time: skipped, share });
      }
    }
  }
  for (const [edge, direction] of [
    [time[0]!, -1],
    [time.at(-1)!, 1],
  ] as const) {
    let beyond = moved(edge, step, direction);
    while (isClosed(beyond)) beyond = moved(beyond, step, direction);
    for (const [index] of sharesAt(beyond)) if (covers.has(index)) covers.get(index)!.spanned = false;
  }
  return [...covers.values()];
}
