// Calendar periods and the steps between rows. All times here are local clock readings.
import { invalidOption, text } from '../options/checks.js';
import { DAY } from '../wall-clock.js';

export const WEEK = 7 * DAY;
export const MEAN_MONTH = 30.436875 * DAY;
const FIRST_MONDAY = 4 * DAY;
const UNITS: Record<string, number> = { W: WEEK, D: DAY, TH: 3_600_000, TM: 60_000, TS: 1000 };

export interface Step {
  /** In milliseconds; for months, the mean. */
  length: number;
  /** 0 for a step of fixed length. */
  months: number;
}

/** Periods are numbered by consecutive whole numbers. */
export interface Period extends Step {
  frequency: string;
  name: string;
  holding(time: number): number;
  start(index: number): number;
}

function fixed(frequency: string, name: string, length: number, origin: number): Period {
  return {
    frequency,
    name,
    length,
    months: 0,
    holding: (time) => Math.floor((time - origin) / length),
    start: (index) => origin + index * length,
  };
}

function monthly(frequency: string, name: string, months: number, offset = 0): Period {
  return {
    frequency,
    name,
    length: months * MEAN_MONTH,
    months,
    holding(time) {
      const date = new Date(time);
      return Math.floor(((date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth() - offset) / months);
    },
    start: (index) => Date.UTC(1970, index * months + offset),
  };
}

export const PERIODS = [
  fixed('P1D', 'day', DAY, 0),
  fixed('P1W', 'week', WEEK, FIRST_MONDAY),
  monthly('P1M', 'month', 1),
  monthly('P3M', 'quarter', 3),
  monthly('P1Y', 'year', 12),
];

/** Undefined for `index`, and for anything else that is no duration. */
export function stepOf(frequency: string): Step | undefined {
  if (frequency === 'business-day') return { length: DAY, months: 0 };
  const [, clock = '', amount, unit = ''] = /^P(T?)([\d.]+)([A-Z])$/.exec(frequency.toUpperCase()) ?? [];
  const months = Number(amount) * ({ Y: 12, M: 1 }[clock + unit] ?? 0);
  const length = months * MEAN_MONTH || Math.round(Number(amount) * (UNITS[clock + unit] ?? NaN));
  return length > 0 ? { length, months } : undefined;
}

/** A month that is too short for the date gives its last day. */
export function moved(time: number, { length, months }: Step, steps: number): number {
  if (!months) return time + steps * length;
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + steps * months + 1, 0);
  return date.setUTCDate(Math.min(day, date.getUTCDate()));
}

export const fitsIn = (step: Step, period: Period) =>
  step.length <= period.length && (!step.months || period.months % step.months === 0);

export function periodOf(frequency: unknown, name: string): Period {
  const given = text(frequency, name);
  const period = PERIODS.find(({ length }) => length === stepOf(given)?.length);
  if (period && given !== 'business-day') return period;
  const choices = PERIODS.map((known) => `"${known.frequency}" (${known.name})`).join(', ');
  throw invalidOption(`\`${name}\` must be one of ${choices}, not "${given}".`);
}

/** The period that `frequency` names, if rows that are `from` apart can be grouped by it. */
export function periodFor(from: string, frequency: unknown, name: string, fiscalYearStart = 1): Period {
  const [period, step] = [periodOf(frequency, name), stepOf(from)];
  if (!step) throw invalidOption(`The rows are numbered, not dated, so they cannot be grouped by ${period.name}.`);
  if (!fitsIn(step, period)) throw invalidOption(`Steps of ${from} do not fit into a ${period.name}.`);
  return period.months ? monthly(period.frequency, period.name, period.months, fiscalYearStart - 1) : period;
}
