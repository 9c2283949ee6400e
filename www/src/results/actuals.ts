// What really happened between two dates.
import { dateFinder } from '../calendar/dates.js';
import { DAY, stepLength } from '../words.js';
import { actual, openRows } from './figures.js';
import type { Session } from './session.js';
import type { Subject } from './subject.js';

export function createActuals(session: Session) {
  const { history, forecast, frequency } = session;
  const dateOf = dateFinder(session);
  const dates = Array.from(history.time, dateOf);
  const open = openRows(history, forecast.series);
  const openShare = open.length / dates.length;
  const step = stepLength(frequency);

  /** From `from` up to but not including `to`. NaN where the history has too little of that. */
  function between({ history: own, measure: { combine } }: Subject, from: number, to: number): number {
    const { values } = own.columns[0]!;
    // A row of several days is divided among longer periods, as `resample` divides it.
    const rowLength = step > DAY && step < to - from ? step : 1;
    const shareOf = (row: number) =>
      Math.max(0, Math.min(to, dates[row]! + rowLength) - Math.max(from, dates[row]!)) / rowLength;
    const rows = open.filter((row) => shareOf(row) > 0);
    if (combine === 'last') return values[rows.at(-1) ?? -1] ?? NaN;
    const sum = actual(
      rows.map((row) => values[row]! * shareOf(row)),
      'sum',
    );
    return combine === 'sum' ? sum : sum / rows.reduce((weight, row) => weight + shareOf(row), 0);
  }

  return {
    dateOf,
    soFar: between,
    /** As `soFar`, for a period that must lie wholly in the history, with no more empty rows than are usual. */
    whole(subject: Subject, from: number, to: number): number {
      const isInside = (date: number) => date >= from && date < to;
      const [all, filled] = [dates.filter(isInside).length, open.filter((row) => isInside(dates[row]!)).length];
      const isCovered = dates[0]! <= from && to <= dateOf(forecast.time[0]!) && filled >= 0.8 * openShare * all;
      return isCovered ? between(subject, from, to) : NaN;
    },
  };
}
