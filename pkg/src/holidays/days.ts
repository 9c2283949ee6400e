// From the `holidays` option to the days that it stands for.
import { object } from '../options/checks.js';
import { checkHolidays, checkTimeZone } from '../options/calendar.js';
import type { HolidayOption, NamedDay } from '../types.js';
import { DAY, wallClock } from '../wall-clock.js';
import { unknownCode } from './codes.js';
import { COUNTRIES } from './countries.js';
import { type CountryFile, loadCountry } from './files.js';

/** As the engine takes it: `HolidayList` in crates/table/src/holidays.rs. */
export interface HolidayList {
  codes: string[];
  covered?: [number, number];
  weekend?: number[];
  workdays?: number[];
  named: { name: string; public: boolean; customary?: true; days: number[]; inLieu: number[] }[];
}

/** Weekend days that are worked share an effect, as the days of any other name do. */
const WORKDAY = 'Weekend workday';

function daysOf(gaps: number[]): number[] {
  let day = 0;
  return gaps.map((gap) => (day += gap));
}

async function loadPlace(given: string): Promise<CountryFile & { code: string }> {
  const code = given.trim().toUpperCase();
  const [, country = '', region = ''] = /^([A-Z]{2})(?:-(\w+))?$/.exec(code) ?? [];
  const file = COUNTRIES.includes(country) ? await loadCountry(country) : undefined;
  if (!file || (region && !file.regions.includes(region))) throw await unknownCode(given);
  const holidays = file.holidays.filter(({ only, except }) => only?.includes(region) ?? !except?.includes(region));
  return { ...file, code, holidays };
}

/** The same days in any order of the option give the same list, and so the same model. */
export async function listHolidays(option: HolidayOption, timeZone: string | undefined): Promise<HolidayList> {
  const entries = [option].flat();
  const places = await Promise.all(entries.filter((entry) => typeof entry === 'string').map(loadPlace));
  const byName = new Map<string, HolidayList['named'][number]>();
  function named(name: string, isPublic: boolean) {
    if (!byName.has(name)) byName.set(name, { name, public: isPublic, days: [], inLieu: [] });
    return byName.get(name)!;
  }

  const listed = places.flatMap(({ holidays }) => holidays);
  for (const { name, inLieu, gaps } of listed.filter(({ optional }) => !optional))
    named(name, true)[inLieu ? 'inLieu' : 'days'].push(...daysOf(gaps));
  const workdays = places[0]?.workdays;
  const customs = [
    ...listed.filter(({ optional }) => optional),
    ...(workdays ? [{ name: WORKDAY, gaps: workdays }] : []),
  ];
  const own = entries.filter((entry) => typeof entry !== 'string');
  // A public holiday of the same name, or the user's own days, take a custom's place.
  const taken = new Set([...byName.keys(), ...own.map(({ name }) => name)]);
  for (const { name, gaps } of customs.filter(({ name }) => !taken.has(name)))
    Object.assign(named(name, false), { customary: true }).days.push(...daysOf(gaps));
  const local = wallClock(timeZone);
  for (const { time, name } of own)
    named(name, false).days.push(Math.floor((time % DAY === 0 ? time : local(time)) / DAY));

  const ascending = (days: number[]) => [...new Set(days)].sort((a, b) => a - b);
  const ends = (end: 0 | 1) => places.map(({ covered }) => covered[end]);
  return {
    codes: [...new Set(places.map(({ code }) => code))],
    ...(places[0] && { covered: [Math.max(...ends(0)), Math.min(...ends(1))], weekend: places[0].weekend }),
    ...(workdays && { workdays: daysOf(workdays) }),
    named: [...byName.values()]
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((entry) => ({ ...entry, days: ascending(entry.days), inLieu: ascending(entry.inLieu) })),
  };
}

/** The days that a `holidays` option stands for, oldest first, each at UTC midnight of its date. */
export async function holidayDays(holidays: HolidayOption, options?: { timeZone?: string }): Promise<NamedDay[]> {
  const { timeZone } = object({ timeZone: checkTimeZone })(options, '');
  const { named } = await listHolidays(checkHolidays(holidays, 'holidays'), timeZone);
  return named
    .filter(({ name, customary }) => !(customary && name === WORKDAY))
    .flatMap(({ name, days, inLieu }) => [...new Set([...days, ...inLieu])].map((day) => ({ time: day * DAY, name })))
    .sort((a, b) => a.time - b.time);
}
