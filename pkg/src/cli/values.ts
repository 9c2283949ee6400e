// The text of a flag's value, to and from the API's form.
import { groupsOf } from '../paths/cells.js';
import { wallClock } from '../wall-clock.js';

/** A mistake in the command itself, rather than in the data. */
export class UsageError extends Error {}

export type Parse = (text: string, flag: string) => unknown;

export function number(text: string, flag: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new UsageError(`--${flag} must be a number, not "${text}".`);
  return Number(text);
}

export const list = (text: string) => text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ','));

export const numbers = (text: string, flag: string) => list(text).map((item) => number(item, flag));

export function orNone(parse: Parse, none: unknown): Parse {
  return (text, flag) => (text === 'none' ? none : parse(text, flag));
}

function pairs(text: string, flag: string, form: string) {
  return list(text).map((item) => {
    const [, name, choice = ''] = /^(.*)=([^=]*)$/s.exec(item) ?? [];
    if (name === undefined) throw new UsageError(`--${flag} needs ${form} for each column, not "${item}".`);
    return [name, choice] as const;
  });
}

/** `sum`, or `amount=sum,price=mean`. */
export const oneOrByName: Parse = (text, flag) =>
  text.includes('=') ? Object.fromEntries(pairs(text, flag, 'NAME=WAY')) : text;

export const byName: Parse = (text, flag) => Object.fromEntries(pairs(text, flag, 'NAME=VALUE'));

/** `Sum=North,Sum=South,Other=` */
export const listsByName: Parse = (text, flag) => {
  const groups = groupsOf(pairs(text, flag, 'TOTAL=PART'), ([name]) => name);
  return Object.fromEntries([...groups].map(([name, own]) => [name, own.map(([, item]) => item).filter(Boolean)]));
};

/** UTC midnight of `YYYY-MM-DD`, or NaN. Date.parse alone would read 31 February as a day in March. */
export function dateOf(day: string): number {
  const time = Date.parse(`${day}T00:00Z`);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(`${day}T`) ? time : NaN;
}

/** An instant, once the zone for a time without an offset is known. */
export type TimeIn = (timeZone: string | undefined) => number;

export function time(text: string, flag: string): TimeIn {
  if (/^\d+$/.test(text)) return () => Number(text);
  const [, day = '', clock = '00:00', offset] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const parsed = Date.parse(`${day}T${clock}${offset ?? 'Z'}`);
  if (Number.isNaN(parsed + dateOf(day)))
    throw new UsageError(`--${flag} must be a time such as 2024-03-01 or 2024-03-01T08:00, not "${text}".`);
  return (timeZone) => {
    const local = wallClock(offset ? undefined : timeZone);
    // The second step corrects the first where the clocks change between the two instants.
    const improve = (guess: number) => guess + parsed - local(guess);
    return improve(improve(parsed));
  };
}

/** The inverse of the parsers above. */
export function written(value: unknown): string {
  const join = (items: unknown[]) => items.map((item) => String(item).replaceAll(',', '\\,')).join(',');
  if (value === null || (Array.isArray(value) && value.length === 0)) return 'none';
  if (Array.isArray(value)) return join(value);
  const assignments = ([name, own]: [string, unknown]) =>
    (Array.isArray(own) && own.length === 0 ? [''] : [own].flat()).map((item) => `${name}=${String(item)}`);
  if (typeof value === 'object') return join(Object.entries(value).flatMap(assignments));
  return value === '\t' ? 'tab' : `${value as string | number}`;
}

/** Names come from the user's file, so a pasted command must not let a shell interpret them. */
export function shellQuoted(text: string): string {
  return /^[\p{L}\p{N}_.,:/+-][\p{L}\p{N}_.,:/+=-]*$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
