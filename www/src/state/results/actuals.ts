// What really happened. These are the file's own figures: a gap is counted, and never filled in.
import { dateFinder, wallClock } from '../../dates.js';
import { count, DAY, hasTimesOfDay, stepLength, stepName, stepOf } from '../../words.js';
import { type Column, endedColumns } from '../data/columns.js';
import type { Rows, Selection } from '../data/selection.js';
import { type Subject, targetColumns } from '../data/subjects.js';
import { combined } from './figures.js';

/** With more gaps than this share of its rows, a total is not compared with another. */
const TOLERATED_GAPS = 0.05;

export interface Actual {
  /** NaN if there is none. */
  value: number;
  /** Says how many rows lack a value, if any do. */
  mark: string | undefined;
  /** `value`, or NaN where the gaps would make a comparison mislead. */
  comparable: number;
}

export const NO_ACTUAL: Actual = { value: NaN, mark: undefined, comparable: NaN };

/** The rows but for those at a weekday or hour that never has a value, when the place is closed. */
function openRows(of: Selection, columns: Column[]): number[] {
  const { time } = of.history;
  const rows = [...time.keys()];
  if (!(stepLength(of.frequency) <= DAY)) return rows;
  const wall = wallClock(hasTimesOfDay(of) ? of.timeZone : undefined);
  const slots = time.map((moment) => (wall(moment) % (7 * DAY)) + (moment < 0 ? 7 * DAY : 0));
  const open = new Set(slots.filter((_, row) => columns.some(({ values }) => !Number.isNaN(values[row]))));
  return rows.filter((row) => open.has(slots[row]!));
}

export type Actuals = ReturnType<typeof actualsOf>;

export function actualsOf(of: Selection) {
  const { history, frequency } = of;
  const byName = new Map(history.columns.map((column) => [column.name, column.values]));
  const ended = new Set(endedColumns(of.table));
  const dateOf = dateFinder(of);
  const dates = history.time.map(dateOf);
  const open = openRows(of, targetColumns(of));

  /** A part counts as nothing before it starts and after it ends. In between, a row that lacks it has a gap. */
  function addUp(parts: string[]) {
    const [sums, known, gaps] = [
      new Float64Array(dates.length),
      new Uint8Array(dates.length),
      new Uint8Array(dates.length),
    ];
    for (const name of parts) {
      const values = byName.get(name) ?? new Float64Array();
      const first = values.findIndex((value) => !Number.isNaN(value));
      const end = ended.has(name) ? values.findLastIndex((value) => !Number.isNaN(value)) + 1 : values.length;
      for (let row = first < 0 ? end : first; row < end; row++) {
        if (Number.isNaN(values[row])) gaps[row] = 1;
        else [sums[row], known[row]] = [sums[row]! + values[row]!, 1];
      }
    }
    return { sums, known, gaps };
  }

  function about({ name, parts, aggregate }: Subject) {
    const { sums, known, gaps } = addUp(parts);

    function inRows(rows: number[], shareOf: (row: number) => number = () => 1): Actual {
      const lacking = rows.filter((row) => gaps[row]).length;
      const used = rows.filter((row) => known[row] && (aggregate === 'sum' || !gaps[row]));
      const value = combined(
        used.map((row) => sums[row]! * (aggregate === 'sum' ? shareOf(row) : 1)),
        aggregate,
      );
      const isSound =
        used.length > 0 &&
        Math.max(lacking, rows.length - used.length) <= (aggregate === 'sum' ? TOLERATED_GAPS : 0.5) * rows.length;
      return {
        value,
        mark: lacking > 0 ? `${count(lacking, stepName(frequency))} with a missing value` : undefined,
        comparable: isSound ? value : NaN,
      };
    }

    return {
      inRows,
      /** From the date `from` up to but not including `to`. A row of several days is divided, as `resample` divides it. */
      between(from: number, to: number): Actual {
        const step = stepLength(frequency);
        const length = step > DAY && step < to - from ? step : 1;
        const shareOf = (row: number) =>
          Math.max(0, Math.min(to, dates[row]! + length) - Math.max(from, dates[row]!)) / length;
        return inRows(
          open.filter((row) => shareOf(row) > 0),
          shareOf,
        );
      },
      /** For a chart. A row with a gap is left empty. */
      history: (): Rows => ({
        time: history.time,
        columns: [{ name, values: sums.map((sum, row) => (known[row] && !gaps[row] ? sum : NaN)) }],
      }),
    };
  }

  /** As many rows as `times` has: the latest, and those a year before it. Either is empty if the history lacks it. */
  function pastPeriods(times: Float64Array) {
    const latest = open.length >= times.length ? open.slice(-times.length) : [];
    // 52 weeks keep the weekdays in step. Months start on other dates, so their rows are matched loosely.
    const [year, slack] = ['month', 'quarter', 'year'].includes(stepOf(frequency).unit) ? [365, 10] : [364, 0];
    const [from, to] = [times[0]! - (year + slack) * DAY, times.at(-1)! - (year - slack) * DAY];
    const rows = open.filter((row) => history.time[row]! >= from && history.time[row]! <= to);
    const isWhole = Math.abs(rows.length - times.length) <= 0.05 * times.length && to < times[0]! + slack * DAY;
    return { latest, yearBefore: frequency !== 'index' && isWhole && rows[0] !== latest[0] ? rows : [] };
  }

  return { about, pastPeriods, dateOf, firstDate: dates[0]! };
}
