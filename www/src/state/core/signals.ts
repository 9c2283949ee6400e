import { batch, type Signal, signal } from '@preact/signals-core';

/** A signal for each field of `initial`, with ways to read and set them all. */
export function signalsOf<Values extends object>(initial: Values) {
  const keys = Object.keys(initial) as (keyof Values)[];
  const fields = Object.fromEntries(keys.map((key) => [key, signal(initial[key])])) as {
    [Key in keyof Values]: Signal<Values[Key]>;
  };
  return {
    ...fields,
    snapshot: () => Object.fromEntries(keys.map((key) => [key, fields[key].value])) as Values,
    /** Whatever `values` leaves out returns to its first value. */
    reset: (values: Partial<Values> = {}) =>
      batch(() => keys.forEach((key) => (fields[key].value = values[key] ?? initial[key]))),
  };
}

/** Pairs stand in for a Map, which JSON cannot hold. An object would not do: a column may be named `__proto__`. */
export type Pairs<Key, Value> = [Key, Value][];

export const withPairs = <Key, Value>(pairs: Pairs<Key, Value>, more: Pairs<Key, Value>) => [
  ...new Map([...pairs, ...more]),
];
