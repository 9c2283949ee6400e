// The calendar options in the form that the engine takes.
import { unlessAborted } from '../client/abort.js';
import { enginePart } from '../options/schema.js';
import type { PackedTable } from '../table.js';
import type { CalendarOptions, Control } from '../types.js';
import { listHolidays } from './days.js';

/** Runs a job on `enginePart`, with the holidays' days in place of their codes, and the table's zone where none is given. */
export async function withCalendar<T>(
  options: CalendarOptions & Control,
  table: PackedTable,
  run: (engine: object) => Promise<T>,
): Promise<T> {
  const { holidays, timeZone = table.timeZone, signal } = options;
  // With no holidays to load there is no wait, so calls take their turns in the order that they were made.
  return run({
    ...enginePart(options),
    ...(timeZone !== undefined && { timeZone }),
    ...(holidays !== undefined && { holidays: await unlessAborted(() => listHolidays(holidays, timeZone), signal) }),
  });
}
