import { computed, type ReadonlySignal } from '@preact/signals-core';

const isPlain = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || value instanceof Float64Array;

/** Lists and plain objects are compared by their contents, and anything else, such as a file, by identity. */
export function same(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (isList(a) && isList(b)) {
    if (a.length !== b.length) return false;
    for (let at = 0; at < a.length; at++) if (!same(a[at], b[at])) return false;
    return true;
  }
  return isPlain(a) && isPlain(b) && Object.keys({ ...a, ...b }).every((key) => same(a[key], b[key]));
}

/** A derived value that keeps its identity while its contents are the same, so that nothing after it runs again. */
export function stable<Value>(compute: () => Value): ReadonlySignal<Value> {
  let last: Value;
  return computed(() => {
    const next = compute();
    return same(last, next) ? last : (last = next);
  });
}

/** Remembers the last result, which serves again for the same `key`. A failure is not remembered. */
export function rememberLast<Value>() {
  let last: { key: unknown; value: Value } | undefined;
  return async (key: unknown, make: () => Promise<Value>): Promise<Value> => {
    if (last && same(last.key, key)) return last.value;
    const value = await make();
    last = { key, value };
    return value;
  };
}
