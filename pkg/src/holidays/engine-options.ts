// The calendar options in the form that the engine takes.
import { unlessAborted } from '../client/abort.js';
import { enginePart } from '../options/schema.js';
import type { PackedTable } from '../table.js';
import type { CalendarOptions, Control } from '../types.js';
import { listHolidays } from './days.js';

/** `enginePart`, with the holidays' days in place of their codes, and the table's zone where none is given. */
export async function withCalendar(options: CalendarOptions & Control, table: PackedTable): Promise<object> {
  const { holidays, timeZone = table.timeZone, signal } = options;
  return {
    ...enginePart(options),
    ...(timeZone !== undefined && { timeZone }),
    ...(holidays !== undefined && { holidays: await unlessAborted(() => listHolidays(holidays, timeZone), signal) }),
  };
}
