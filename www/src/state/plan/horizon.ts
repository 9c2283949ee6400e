// How far to look ahead, as a number of any unit that suits the rows.
import { DAY, roughLength, stepOf } from '../../words.js';
import type { Selection } from '../data/selection.js';

export const MOST_STEPS_AHEAD = 2000;

const LENGTHS = { hour: DAY / 24, day: DAY, week: 7 * DAY, month: 30 * DAY, year: 360 * DAY };
type Unit = keyof typeof LENGTHS | 'step';

export interface Span {
  amount: number;
  unit: Unit;
}

const inSteps = (...amounts: number[]) => amounts.map((amount): Span => ({ amount, unit: 'step' }));

/** The spans that people plan for, the longest first. */
const NATURAL: Record<string, Span[]> = {
  hour: inSteps(48, 24, 12, 6),
  day: inSteps(28, 14, 7),
  'business day': inSteps(20, 10, 5),
  week: inSteps(13, 8, 4),
  month: inSteps(12, 6, 3),
  quarter: inSteps(8, 4, 2),
  year: inSteps(5, 3),
};
const NATURAL_OTHERWISE: Span[] = [
  { amount: 2, unit: 'day' },
  { amount: 1, unit: 'day' },
  { amount: 6, unit: 'hour' },
  { amount: 1, unit: 'hour' },
  ...inSteps(60, 30, 12, 6),
];
const MOST_STEPS_SUGGESTED = 100;

export function unitsFor(frequency: string): Unit[] {
  const larger = Object.entries(LENGTHS).filter(([, length]) => {
    const steps = length / roughLength(frequency);
    return steps > 1 && steps <= MOST_STEPS_AHEAD;
  });
  return ['step', ...larger.map(([unit]) => unit as Unit)];
}

/** As far as the future is known, or else a natural span that is short beside the history. */
export function suggestedSpan({ frequency, history, planned }: Selection): Span {
  if (planned) return { amount: Math.min(MOST_STEPS_AHEAD, planned.time.length), unit: 'step' };
  const { size, unit } = stepOf(frequency);
  const most = Math.min(MOST_STEPS_SUGGESTED, history.time.length / 4);
  const fits = ({ amount, unit: of }: Span) =>
    unitsFor(frequency).includes(of) && amount * (of === 'step' ? 1 : LENGTHS[of] / roughLength(frequency)) <= most;
  const spans = (size === 1 ? NATURAL[unit] : undefined) ?? NATURAL_OTHERWISE;
  return spans.find(fits) ?? { amount: Math.max(1, Math.floor(history.time.length / 5)), unit: 'step' };
}

function monthsAfter(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  // A month after 31 January starts with March, not on its third day.
  return date.getUTCDate() === day ? date.getTime() : date.setUTCDate(1);
}

/** Counted among the real times ahead, so that closed days take no steps. Infinite beyond the last of them. */
export function stepsIn({ amount, unit }: Span, frequency: string, ahead: Float64Array): number {
  if (unit === 'step') return amount;
  if (roughLength(frequency) >= LENGTHS.month) return Math.ceil((amount * LENGTHS[unit]) / roughLength(frequency));
  const months = amount * (LENGTHS[unit] / LENGTHS.month);
  const end = unit === 'month' || unit === 'year' ? monthsAfter(ahead[0]!, months) : ahead[0]! + amount * LENGTHS[unit];
  const steps = ahead.findIndex((time) => time >= end);
  return steps < 0 ? Infinity : steps;
}
