// The codes of countries and regions, and help with one that is unknown.
import { describe, ScoreGradError } from '../error.js';
import type { HolidayRegion } from '../types.js';
import { loadIndex } from './files.js';

const MOST_MATCHES = 5;

/** Every code that `holidays` takes, with its English name. Each country is followed by its regions. */
export async function holidayRegions(): Promise<HolidayRegion[]> {
  const names = new Intl.DisplayNames('en', { type: 'region' });
  return Object.entries(await loadIndex()).flatMap(([country, { regions }]) => {
    const name = names.of(country) ?? country;
    const parts = Object.entries(regions).map(([region, own]) => ({
      code: `${country}-${region}`,
      name: `${name}: ${own}`,
    }));
    return [{ code: country, name }, ...parts];
  });
}

/** Capitals and digits alone, without accents. */
const plain = (text: string) =>
  text
    .normalize('NFD')
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, '');

/** The fewest letters to add, drop or change. */
function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, length) => length);
  for (const letter of from) {
    const next = [row[0]! + 1];
    for (let at = 0; at < to.length; at++)
      next.push(Math.min(next[at]! + 1, row[at + 1]! + 1, row[at]! + Number(letter !== to[at])));
    row = next;
  }
  return row[to.length]!;
}

/** From 0 for the same spelling to 1 for nothing in common. */
function unlikeness(wanted: string, spelling: string): number {
  const share = editDistance(wanted, spelling) / Math.max(wanted.length, spelling.length, 1);
  return wanted.length >= 4 && spelling.includes(wanted) ? Math.min(share, 0.2) : share;
}

export async function unknownCode(given: string): Promise<ScoreGradError> {
  const [index, regions] = await Promise.all([loadIndex(), holidayRegions()]);
  const wanted = plain(given.slice(0, 60));
  const ranked = regions.map(({ code, name }) => {
    const [country = '', region] = code.split('-');
    const [own = '', countries] = [name.split(': ').at(-1), [country, ...index[country]!.aliases]];
    const codes = countries.map((start) => start + (region ?? ''));
    const spellings = region ? [...codes, own, country + own, ...(region.length > 2 ? [region] : [])] : [...codes, own];
    const score = Math.min(...spellings.map((spelling) => unlikeness(wanted, plain(spelling))));
    // A slip is likelier in the region than in the country.
    return { code, name, score: wanted.startsWith(country) ? 0.8 * score : score };
  });
  ranked.sort((a, b) => a.score - b.score);
  const near = ranked.filter(({ score }) => score <= Math.min(0.5, ranked[0]!.score + 0.1)).slice(0, MOST_MATCHES);
  const advice = near.length
    ? `Did you mean ${near.map(({ code, name }) => `"${code}" (${name})`).join(', ')}?`
    : 'Use an ISO 3166 code, such as "US", "DE" or "GB-ENG".';
  return new ScoreGradError('invalid-option', `There are no holidays for ${describe(given)}. ${advice}`, {
    value: given,
  });
}
