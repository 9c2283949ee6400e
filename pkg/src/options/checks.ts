// Checks on what callers pass. Each returns a copy, so that a later change by the caller has no effect.
import { describe, ScoreGradError } from '../error.js';

/** `name` is the option's path, such as `sampler.steps`, or empty for the options themselves. */
export type Check<T> = (value: unknown, name: string) => T;

type Shape = Record<string, Check<unknown>>;
type Checked<S extends Shape, Needed extends keyof S> = { [K in keyof S]?: ReturnType<S[K]> } & {
  [K in Needed]: ReturnType<S[K]>;
};

export function invalidOption(message: string): ScoreGradError {
  return new ScoreGradError('invalid-option', message);
}

export function check<T>(wanted: string, accepts: (value: unknown) => value is T): Check<T> {
  return (value, name) => {
    if (accepts(value)) return value;
    throw invalidOption(`${name ? `\`${name}\`` : 'The options'} must be ${wanted}, not ${describe(value)}.`);
  };
}

export function number(wanted: string, accepts: (value: number) => boolean = () => true): Check<number> {
  return check(
    wanted,
    (value): value is number => typeof value === 'number' && Number.isFinite(value) && accepts(value),
  );
}

export function whole(min: number, max: number): Check<number> {
  // Adding zero turns -0, which the engine would not read as an integer, into 0.
  return (value, name) =>
    number(`a whole number from ${min} to ${max}`, (n) => Number.isInteger(n) && n >= min && n <= max)(value, name) + 0;
}

export function oneOf<const T extends string>(...choices: T[]): Check<T> {
  return check(`one of ${choices.map((choice) => `"${choice}"`).join(', ')}`, (value): value is T =>
    choices.includes(value as T),
  );
}

export const text = check('a string', (value) => typeof value === 'string');

export const finite = number('a finite number');

export function orNull<T>(item: Check<T>): Check<T | null> {
  return (value, name) => (value === null ? null : item(value, name));
}

export function listOf<T>(item: Check<T>, most = Infinity): Check<T[]> {
  const wanted = most === Infinity ? 'a list' : `a list of at most ${most}`;
  const list = check(wanted, (value): value is unknown[] => Array.isArray(value) && value.length <= most);
  return (value, name) => Array.from(list(value, name), (entry, index) => item(entry, `${name}[${index}]`));
}

/** By tag rather than `instanceof`, which fails for values from another frame or VM context. */
export const hasTag = (value: unknown, ...tags: string[]) =>
  tags.includes(Object.prototype.toString.call(value).slice(8, -1));

export function isRecord(value: unknown): value is Record<string, unknown> {
  return hasTag(value, 'Object');
}

export function isBytes(value: unknown): value is ArrayBuffer | ArrayBufferView {
  return ArrayBuffer.isView(value) || hasTag(value, 'ArrayBuffer');
}

export const bytes: Check<Uint8Array<ArrayBuffer>> = (value, name) => {
  const source = check('a Uint8Array or an ArrayBuffer', isBytes)(value, name);
  // A detached buffer has no length, and cannot even be viewed.
  if (source.byteLength === 0) return new Uint8Array();
  return (
    ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source)
  ).slice();
};

function givenEntries(value: unknown, name: string): [key: string, value: unknown, path: string][] {
  const entries = Object.entries(check('an object', isRecord)(value, name));
  return entries
    .filter(([, entry]) => entry !== undefined)
    .map(([key, entry]) => [key, entry, name ? `${name}.${key}` : key]);
}

/** An object with any keys. */
export function recordOf<T>(item: Check<T>): Check<Record<string, T>> {
  return (value, name) =>
    Object.fromEntries(givenEntries(value, name).map(([key, entry, path]) => [key, item(entry, path)]));
}

/** An object with known keys. One whose value is undefined counts as absent. */
export function object<S extends Shape, Needed extends keyof S & string = never>(
  shape: S,
  needed: Needed[] = [],
): Check<Checked<S, Needed>> {
  return (value, name) => {
    const checked: Record<string, unknown> = {};
    for (const [key, entry, path] of givenEntries(value === undefined ? {} : value, name)) {
      const item = Object.hasOwn(shape, key) ? shape[key] : undefined;
      if (!item)
        throw invalidOption(`There is no option \`${path}\`. The choices are: ${Object.keys(shape).join(', ')}.`);
      checked[key] = item(entry, path);
    }
    const absent = needed.find((key) => !(key in checked));
    if (absent) throw invalidOption(`The option \`${name ? `${name}.` : ''}${absent}\` is required.`);
    return checked as Checked<S, Needed>;
  };
}
