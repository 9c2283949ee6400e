// The calendar options in the form that the engine takes.
import { unlessAborted } from '../client/abort.js';
import type { HolidayList } from '../engine-types.js';
import { type EnginePart, enginePart } from '../options/schema.js';
import type { PackedTable } from '../table.js';
import type { CalendarOptions, Control } from '../types.js';
import { listHolidays } from './days.js';

/** Runs a job on `enginePart`, with the holidays' days in place of their codes, and the table's zone where none is given. */
export async function withCalendar<Options extends CalendarOptions & Control, T>(
  options: Options,
  table: PackedTable,
  run: (engine: Omit<EnginePart<Options>, 'holidays'> & { holidays?: HolidayList }) => Promise<T>,
): Promise<T> {
  const { holidays, ...others } = enginePart(options) as EnginePart<Options> & CalendarOptions;
  const { timeZone = table.timeZone, signal } = options;
  // With no holidays to load there is no wait, so calls take their turns in the order that they were made.
  return run({
    ...others,
    ...(timeZone !== undefined && { timeZone }),
    ...(holidays !== undefined && { holidays: await unlessAborted(() => listHolidays(holidays, timeZone), signal) }),
  });
}
