// Long work that the user starts and can cancel. Its result keeps its input, so "outdated" is a comparison.
import { batch, computed, effect, type ReadonlySignal, signal, untracked } from '@preact/signals-core';
import type { Control, Progress } from 'scoregrad-wasm';
import { until } from './awaited.js';
import { same, stable } from './same.js';

export type Reporting = Required<Pick<Control, 'signal' | 'onProgress'>>;

/** A stage's latest report, with when it began and its losses so far. */
export interface Stage extends Progress {
  since: number;
  from: number;
  losses: number[];
}

interface JobOptions<Input, Value> {
  /** When this changes, a run is given up and the result is dropped. */
  owner: ReadonlySignal<unknown>;
  /** What the result depends on. */
  input: () => Input;
  /** A run waits for this before it reads its input. */
  isReady?: () => boolean;
  work: (input: Input, reporting: Reporting) => Promise<Value>;
}

/** What a view needs to show a job's progress and its failure. */
export type JobState = Pick<ReturnType<typeof createJob>, 'isRunning' | 'stage' | 'failure' | 'run' | 'cancel'>;

function advanced(stage: Stage | undefined, progress: Progress): Stage {
  const goesOn = stage?.stage === progress.stage && progress.done >= stage.from;
  const { since, from, losses } = goesOn
    ? stage
    : { since: performance.now(), from: progress.done, losses: [] as number[] };
  if (progress.loss !== undefined) losses.push(progress.loss);
  return { ...progress, device: progress.device ?? stage?.device, since, from, losses };
}

export function createJob<Input, Value>({ owner, isReady = () => true, work, ...options }: JobOptions<Input, Value>) {
  const input = stable(options.input);
  const running = signal<AbortController>();
  const stage = signal<Stage>();
  const done = signal<{ input: Input; value: Value }>();
  const failed = signal<{ input: Input; error?: unknown; isCancelled?: boolean }>();

  function stop(): void {
    running.peek()?.abort();
    running.value = stage.value = failed.value = undefined;
  }

  /** Takes the place of any run under way. */
  async function run(): Promise<void> {
    const own = new AbortController();
    batch(() => {
      stop();
      running.value = own;
    });
    const unlessStopped = (change: () => unknown) => void (own.signal.aborted || batch(change));
    await until(isReady);
    if (own.signal.aborted) return;
    const asked = input.peek();
    try {
      const onProgress = (progress: Progress) => unlessStopped(() => (stage.value = advanced(stage.peek(), progress)));
      const value = await work(asked, { signal: own.signal, onProgress });
      unlessStopped(() => {
        running.value = undefined;
        done.value = { input: asked, value };
      });
    } catch (error) {
      unlessStopped(() => {
        running.value = undefined;
        failed.value = { input: asked, error };
      });
    }
  }

  const stopWatching = effect(() => {
    void owner.value;
    untracked(stop);
    done.value = undefined;
  });

  return {
    run,
    /** As `cancel`, where the user did not ask for it and need not be told. */
    stop,
    dispose: (): void => {
      stopWatching();
      stop();
    },
    cancel: () =>
      batch(() => {
        stop();
        failed.value = { input: input.peek(), isCancelled: true };
      }),
    /** Takes a result that was made elsewhere as the answer to the current input. */
    adopt: (value: Value) => void (done.value = { input: input.peek(), value }),
    isRunning: computed(() => running.value !== undefined),
    stage: computed(() => stage.value),
    result: computed(() => done.value?.value),
    isOutdated: computed(() => done.value !== undefined && !same(done.value.input, input.value)),
    /** Only while the input is still the one that failed. */
    failure: computed((): { error?: unknown; isCancelled?: boolean } | undefined =>
      same(failed.value?.input, input.value) ? failed.value : undefined,
    ),
  };
}
