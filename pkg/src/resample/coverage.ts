// Which rows make up each period, and whether they cover it.
import { DAY } from '../wall-clock.js';
import { type Period, type Step, WEEK } from './periods.js';

/** The history's rows and then the forecast's steps, as one run of times. */
export interface Timeline {
  time: number[];
  /** Where the forecast starts in `time`. */
  firstStep: number;
  step: Step;
  businessDays: boolean;
  local: (time: number) => number;
}

export interface Cover {
  index: number;
  /** Places in the timeline, each with the share of its step that lies in the period. */
  rows: { row: number; share: number }[];
  /** Steps between those rows that should have a row and have none. */
  gaps: number;
  /** Whether the timeline reaches both ends of the period. */
  spanned: boolean;
}

const modulo = (value: number, unit: number) => ((value % unit) + unit) % unit;

/** The steps between two rows. Half a step too many is a change of the clocks, not a gap. */
function* between(from: number, to: number, { length }: Step) {
  for (let time = from + length; to - time > length / 2; time += length) yield time;
}

/** A weekday or hour is closed if it has no row, and the forecast skips it or the history does so twice. */
function closedTimes({ time, firstStep, step, businessDays, local }: Timeline): (time: number) => boolean {
  if (DAY % step.length !== 0) return () => false;
  const recent = time.findIndex((moment) => moment >= time[firstStep]! - 8 * WEEK);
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

/** Every period that the forecast touches, in order. */
export function coverPeriods(timeline: Timeline, period: Period): Cover[] {
  const { time, firstStep, step, local } = timeline;
  const isClosed = closedTimes(timeline);
  const sharesAt = (moment: number) => sharesOf(local(moment), step, period);
  const first = period.holding(local(time[firstStep]!));
  const covers = new Map<number, Cover>();

  const start = Math.max(
    0,
    time.findLastIndex((moment) => moment < period.start(first) - step.length - DAY),
  );
  for (let row = start; row < time.length; row++) {
    for (const [index, share] of sharesAt(time[row]!)) {
      if (index < first) continue;
      if (!covers.has(index)) covers.set(index, { index, rows: [], gaps: 0, spanned: true });
      covers.get(index)!.rows.push({ row, share });
    }
  }
  if (step.months) {
    return [...covers.values()].map((cover) => ({
      ...cover,
      spanned: cover.rows.length === period.months / step.months,
    }));
  }

  // What the forecast itself skips is closed, so only the history can have gaps.
  for (let row = start + 1; row <= firstStep; row++) {
    for (const skipped of between(time[row - 1]!, time[row]!, step)) {
      const share = sharesAt(skipped).find(([index]) => index === first)?.[1];
      if (share && !isClosed(skipped)) covers.get(first)!.gaps += share;
    }
  }
  for (const [edge, stride] of [
    [time[0]!, -step.length],
    [time.at(-1)!, step.length],
  ] as const) {
    let beyond = edge + stride;
    while (isClosed(beyond)) beyond += stride;
    for (const [index] of sharesAt(beyond)) if (covers.has(index)) covers.get(index)!.spanned = false;
  }
  return [...covers.values()];
}
