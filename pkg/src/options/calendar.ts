// Checks on `holidays` and `timeZone`.
import type { HolidayOption } from '../types.js';
import { type Check, check, listOf, number, object } from './checks.js';

const MOST_DAYS = 100_000;
const [FIRST_TIME, LAST_TIME] = [Date.parse('0001-01-01'), Date.parse('9999-12-31')];

function isZone(name: unknown): name is string {
  if (typeof name !== 'string') return false;
  try {
    new Intl.DateTimeFormat('en-US', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

export const checkTimeZone = check('an IANA time zone, such as "Europe/Berlin" or "America/New_York"', isZone);

const ownDay = object(
  {
    time: number('a time in epoch milliseconds, in the years 1 to 9999', (n) => n >= FIRST_TIME && n <= LAST_TIME),
    name: check(
      'a name of 1 to 100 characters',
      (value): value is string => typeof value === 'string' && value.trim() !== '' && value.length <= 100,
    ),
  },
  ['time', 'name'],
);

const codeOrList = check(
  'a code such as "US", or a list of codes and { time, name } days',
  (value): value is string | unknown[] => typeof value === 'string' || Array.isArray(value),
);
const entries = listOf((value, name) => (typeof value === 'string' ? value : ownDay(value, name)), MOST_DAYS);

export const checkHolidays: Check<HolidayOption> = (value, name) => {
  const given = codeOrList(value, name);
  return typeof given === 'string' ? given : entries(given, name);
};
