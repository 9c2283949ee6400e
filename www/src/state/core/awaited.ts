// Derived values that take time, such as a file's table.
import { batch, computed, effect, signal, untracked } from '@preact/signals-core';
import { stable } from './same.js';

/** Runs `work` whenever its input changes. An answer to an earlier input is never taken for the current one. */
export function awaited<Input, Value>(readInput: () => Input | undefined, work: (input: Input) => Promise<Value>) {
  const input = stable(readInput);
  const ended = signal<{ input: Input; value?: Value; error?: unknown }>();
  const lastGood = signal<Value>();
  const current = computed(() => (ended.value?.input === input.value ? ended.value : undefined));

  function start(asked: Input): void {
    const end = (outcome: { value: Value } | { error: unknown }) =>
      batch(() => {
        if (asked !== input.peek()) return;
        ended.value = { input: asked, ...outcome };
        if ('value' in outcome) lastGood.value = outcome.value;
      });
    work(asked).then(
      (value) => end({ value }),
      (error: unknown) => end({ error }),
    );
  }

  effect(() => {
    const asked = input.value;
    if (asked !== undefined) untracked(() => start(asked));
  });

  return {
    result: computed(() => current.value?.value),
    error: computed(() => current.value?.error),
    isPending: computed(() => input.value !== undefined && !current.value),
    /** The latest result for any input. */
    lastGood: computed(() => lastGood.value),
    /** For a failure that may pass, such as a lost connection. */
    retry(): void {
      if (!current.peek()?.error) return;
      ended.value = undefined;
      start(input.peek()!);
    },
  };
}

export function until(condition: () => boolean): Promise<void> {
  return new Promise((resolve) => {
    effect(function (this: { dispose: () => void }) {
      if (!condition()) return;
      this.dispose();
      resolve();
    });
  });
}
