// Periods of four and five weeks that stand for months. Their own dates can put two in one month and none in the next.
import { DAY } from '../wall-clock.js';
import { MEAN_MONTH, type Step, WEEK } from './periods.js';

const dayOfMonth = (time: number) => new Date(time).getUTCDate();

/** Months since 1970, with their fraction. */
function monthsOf(time: number): number {
  const date = new Date(time);
  return (date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth() + (date.getUTCDate() - 1) / 31;
}

/** If these clock readings date such periods: from any of them to the first day of the month that it stands for. */
export function retailMonths(times: number[], step: Step): ((time: number) => number) | undefined {
  const first = times[0]!;
  const isMonthly =
    times.every((time) => dayOfMonth(time) === dayOfMonth(first)) ||
    times.every((time) => dayOfMonth(time + DAY) === 1);
  if (!step.months || isMonthly || times.some((time) => (time - first) % WEEK !== 0)) return undefined;

  const since = (time: number) => Math.round((time - first) / MEAN_MONTH);
  const place = times.reduce((sum, time) => sum + monthsOf(time) - since(time), 0) / times.length;
  // A date near the turn of the month starts its period, unless it falls at the end of a week. One in mid-month names it.
  const isNearTurn = Math.abs(place - Math.round(place)) < 1 / 3;
  const toMiddle = isNearTurn ? (new Date(first).getUTCDay() >= 4 ? -0.5 : 0.5) * step.months : 0;
  return (time) => Date.UTC(1970, Math.floor(place + toMiddle) + since(time));
}
