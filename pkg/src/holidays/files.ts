// The holiday files in the package's assets, which scripts/make-holidays.py writes. Days count from 1970-01-01.
import { platform } from '#platform';
import { type Settings, settings } from '../settings.js';

/** By ISO 3166-1 code. `aliases` are a country's other codes, and `regions` are names by ISO 3166-2 suffix. */
export type CountryIndex = Record<string, { aliases: string[]; regions: Record<string, string> }>;

export interface CountryFile {
  /** The first and the last day for which the data is complete. */
  covered: [number, number];
  /** Monday is 0. */
  weekend: number[];
  /** The weekend days that are worked by decree, written as `gaps` are. */
  workdays?: number[];
  regions: string[];
  holidays: {
    name: string;
    inLieu?: true;
    /** Widely kept, but no public holiday. */
    optional?: true;
    /** The regions that have these days, or that lack them. The country as a whole is the empty string. */
    only?: string[];
    except?: string[];
    /** Each day's distance from the one before it. */
    gaps: number[];
  }[];
}

const loaded = new WeakMap<Settings, Map<string, Promise<unknown>>>();

function load(name: string): Promise<unknown> {
  const current = settings();
  const files = loaded.get(current) ?? new Map<string, Promise<unknown>>();
  loaded.set(current, files);
  const file = files.get(name) ?? platform.holidayFile(name, current);
  files.set(name, file);
  // A failed download is tried again by the next call.
  file.catch(() => files.delete(name));
  return file;
}

export const loadIndex = () => load('index') as Promise<CountryIndex>;
export const loadCountry = (country: string) => load(country) as Promise<CountryFile>;
