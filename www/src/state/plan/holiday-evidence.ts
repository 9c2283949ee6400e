// Whether a table behaves differently on the public holidays of the browser's country.
import { holidayDays } from 'scoregrad-wasm';
import type { Selection } from '../data/selection.js';
import { DAY, roughLength } from '../../words.js';
import { dateFinder } from '../../dates.js';

const LEAST_HOLIDAYS = 4;
/** In standard errors. Chance alone passes it for about one table in 700. */
const LEAST_EVIDENCE = 3;
const MOST_SERIES = 50;

/** The countries of the browser's languages, the likeliest first. */
export function browserCountries(): string[] {
  const regions = navigator.languages.slice(0, 3).map((language) => new Intl.Locale(language).maximize().region);
  return [...new Set(regions)].filter((region) => region !== undefined);
}

/** For each date, how far the series are from the nearer of the same weekdays before and after, as a share. */
function oddities(selection: Selection): Map<number, number> {
  const { history, targets } = selection;
  const dates = Array.from(history.time, dateFinder(selection));
  const wanted = new Set(targets.slice(0, MOST_SERIES));
  const odd = new Map<number, number>();
  for (const { values } of history.columns.filter(({ name }) => wanted.has(name))) {
    const daily = new Map<number, number>();
    dates.forEach((date, row) => daily.set(date, (daily.get(date) ?? 0) + (values[row]! || 0)));
    for (const [date, value] of daily) {
      const around = [-7, 7].map((days) => daily.get(date + days * DAY) ?? NaN);
      const gap = Math.min(...around.map((other) => Math.abs(value - other) / (Math.abs(value) + Math.abs(other))));
      if (!Number.isNaN(gap)) odd.set(date, (odd.get(date) ?? 0) + gap);
    }
  }
  return odd;
}

/** The first of `codes` whose holidays are among the oddest days of the history, by a rank-sum test. */
export async function supportedHolidays(selection: Selection, codes: string[]): Promise<string | undefined> {
  if (!(roughLength(selection.frequency) <= DAY)) return undefined;
  const odd = oddities(selection);
  const all = Float64Array.from(odd.values()).sort();
  const rankOf = (value: number) => (all.indexOf(value) + all.lastIndexOf(value) + 1) / 2 / all.length;
  for (const code of codes) {
    const days = new Set((await holidayDays(code)).map(({ time }) => time));
    const ranks = [...days].filter((day) => odd.has(day)).map((day) => rankOf(odd.get(day)!));
    const evidence = ranks.reduce((sum, rank) => sum + rank - 0.5, 0) / Math.sqrt(ranks.length / 12);
    if (ranks.length >= LEAST_HOLIDAYS && evidence >= LEAST_EVIDENCE) return code;
  }
  return undefined;
}
