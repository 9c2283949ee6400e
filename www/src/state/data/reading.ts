// The source as a table, and the user's corrections to how it is read.
import { batch, computed, signal } from '@preact/signals-core';
import type { ReadOptions } from 'scoregrad-wasm';
import { awaited } from '../core/awaited.js';
import { same } from '../core/same.js';
import { choices, savedModel, showing, source } from '../inputs.js';
import { readSource } from './read.js';

const MEGABYTE = 2 ** 20;
const SAFE_ON_A_PHONE = 250;
const PACKED = /\.(xls[xm]?|ods|zip|gz|parquet)$/i;

export const isPhone = signal(false);

/** The megabytes that reading would need, where a phone's browser might close the page for it without an error. */
export const riskyMemory = computed(() => {
  const contents = source.value?.contents;
  if (!isPhone.value || showing.readsAnyway.value || !(contents instanceof File)) return undefined;
  const needed = (contents.size * (PACKED.test(contents.name) ? 15 : 8)) / MEGABYTE;
  return needed > SAFE_ON_A_PHONE ? needed : undefined;
});

export const timeZone = computed(() => {
  const fixed = savedModel.value?.model.info;
  if (!fixed?.frequency.startsWith('PT')) return choices.timeZone.value;
  return fixed.timeZone === 'UTC' ? undefined : fixed.timeZone;
});

export const readOptions = computed(() => ({ ...choices.suggested.value, ...choices.read.value }));

export const read = awaited(() => {
  if (!source.value || riskyMemory.value) return undefined;
  const zone = { timeZone: timeZone.value, writtenInUtc: choices.writtenInUtc.value };
  return { source: source.value, options: readOptions.value, ...zone };
}, readSource);

/** The last source that could be read. Results stay until there is another. */
export const readableSource = computed(() => read.lastGood.value?.source);

/** A correction that fails leaves the last good reading of the same source. */
export const reading = computed(() => (readableSource.value === source.value ? read.lastGood.value : undefined));

const without = (options: ReadOptions, names: string[]): ReadOptions =>
  Object.fromEntries(Object.entries(options).filter(([name, value]) => value !== undefined && !names.includes(name)));

/** The options in force that the reader suggested, and the user has not set. */
export const suggested = computed(() =>
  without(read.result.value?.options ?? choices.suggested.value, Object.keys(choices.read.value)),
);

/** These decide what the columns are, so any choice among the old ones is void. */
const STRUCTURE = ['sheet', 'headerRow', 'delimiter', 'encoding'];
const BY_COLUMN = ['timeColumn', 'idColumns', 'valueColumns', 'aggregate', 'totals', 'measures'];

/** An option that is set to undefined is left to the reader again. */
export function correct(change: ReadOptions): void {
  const names = Object.keys(change);
  const isStructural = names.some((name) => STRUCTURE.includes(name));
  batch(() => {
    choices.suggested.value = isStructural ? {} : without(suggested.value, names);
    choices.read.value = without({ ...without(choices.read.value, isStructural ? BY_COLUMN : []), ...change }, []);
  });
}

/** Takes the whole set of options that an answer to one of the reader's questions has. */
export function answer(options: ReadOptions): void {
  const now = reading.value!.options;
  const names = Object.keys({ ...now, ...options }) as (keyof ReadOptions)[];
  const changed = names.filter((name) => name !== 'timeZone' && !same(now[name], options[name]));
  correct(Object.fromEntries(changed.map((name) => [name, options[name]])));
}
