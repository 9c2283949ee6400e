// Dates on the data's own calendar. A date is the UTC midnight of that day, as in the package.
import { type Clock, DAY, hasTimesOfDay } from './words.js';

/** Gives a time's reading on the clock of a zone, as if that were UTC. */
export function wallClock(timeZone = 'UTC'): (time: number) => number {
  if (timeZone === 'UTC') return (time) => time;
  // Swedish writes times as ISO 8601 does.
  const format = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  const offsetAt = (time: number) =>
    Date.parse(`${format.format(time).replace(' ', 'T')}Z`) - Math.floor(time / 1000) * 1000;
  const atMidnight = new Map<number, number>();
  function offsetOn(day: number): number {
    if (!atMidnight.has(day)) atMidnight.set(day, offsetAt(day * DAY));
    return atMidnight.get(day)!;
  }
  return (time) => {
    const day = Math.floor(time / DAY);
    return time + (offsetOn(day) === offsetOn(day + 1) ? offsetOn(day) : offsetAt(time));
  };
}

export function dateFinder(clock: Clock): (time: number) => number {
  const wall = wallClock(hasTimesOfDay(clock) ? clock.timeZone : undefined);
  return (time) => Math.floor(wall(time) / DAY) * DAY;
}

/** Whether times that were read as UTC include one that the zone's clocks skip, and so cannot be its local times. */
export function skipsAny(timeZone: string, times: number[]): boolean {
  const wall = wallClock(timeZone);
  const offsetAt = (time: number) => wall(time) - time;
  return times.some((time) => [-DAY, DAY].every((away) => wall(time - offsetAt(time + away)) !== time));
}

export interface Period {
  frequency: string;
  name: string;
  /** The start of the period `by` after the one that holds `date`. */
  start: (date: number, by?: number) => number;
  perYear: number;
  label: (start: number) => string;
}

const written = (style: Intl.DateTimeFormatOptions) => (date: number) =>
  new Date(date).toLocaleDateString(undefined, { ...style, timeZone: 'UTC' });

const [year, day] = [written({ year: 'numeric' }), written({ dateStyle: 'medium' })];
const [month, monthAndYear] = [written({ month: 'short' }), written({ year: 'numeric', month: 'short' })];

export const monthName = (number: number) => written({ month: 'long' })(Date.UTC(2000, number - 1));

/** A year of days or weeks is 52 weeks, which keeps the weekdays in step. */
export function periodsFrom(fiscalYearStart: number): Period[] {
  const offset = fiscalYearStart - 1;
  const monthOfYear = (date: number) => (new Date(date).getUTCMonth() - offset + 12) % 12;
  const later = (date: number, months: number) => new Date(date).setUTCMonth(new Date(date).getUTCMonth() + months, 1);
  const inMonths = (frequency: string, name: string, months: number, label: Period['label']): Period => ({
    frequency,
    name,
    start: (date, by = 0) => later(date, by * months - (monthOfYear(date) % months)),
    perYear: 12 / months,
    label,
  });
  // Firms number their fiscal years in different ways, so those go by their months.
  const quarter = (date: number) =>
    `Q${monthOfYear(date) / 3 + 1} ${offset ? `(${month(date)} to ${monthAndYear(later(date, 2))})` : year(date)}`;
  return [
    {
      frequency: 'P1D',
      name: 'day',
      start: (date, by = 0) => date + by * DAY,
      perYear: 364,
      label: (date) => `${written({ weekday: 'short' })(date)}, ${day(date)}`,
    },
    {
      frequency: 'P1W',
      name: 'week',
      start: (date, by = 0) => date + (7 * by - ((new Date(date).getUTCDay() + 6) % 7)) * DAY,
      perYear: 52,
      label: (date) => `Week of ${day(date)}`,
    },
    inMonths('P1M', 'month', 1, monthAndYear),
    inMonths('P3M', 'quarter', 3, quarter),
    inMonths('P1Y', 'year', 12, offset ? (date) => `${monthAndYear(date)} to ${monthAndYear(later(date, 11))}` : year),
  ];
}
