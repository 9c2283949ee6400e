// One job as several calls that run side by side.
import type { Control, ModelInfo, Progress } from '../types.js';
import { onAbort } from './abort.js';
import type { CallControl } from './engine-worker.js';

/** Sampled values that repay starting another worker and repeating the work that all parts share. */
const LEAST_VALUES_PER_WORKER = { default: 100_000, paper: 1000 };

/** A run of paths or windows. */
export interface Part {
  first: number;
  count: number;
}

/** The stage whose progress the parts share, and how much each of their items counts in it. */
interface Counting {
  stage: Progress['stage'];
  perItem: number;
}

export function workersWorthUsing({ preset }: ModelInfo, values: number, workers: number): number {
  return Math.max(1, Math.min(workers, Math.floor(values / LEAST_VALUES_PER_WORKER[preset])));
}

/** At most `wanted` parts of about one size, which each start at a multiple of `unit`. */
export function split(items: number, wanted: number, unit = 1): Part[] {
  const units = Math.ceil(items / unit);
  const parts = Math.min(units, wanted);
  const start = (part: number) => Math.min(items, Math.round((part * units) / parts) * unit);
  return Array.from({ length: parts }, (_, part) => ({ first: start(part), count: start(part + 1) - start(part) }));
}

/** Joins the parts' progress into one count, which only rises. */
function progressJoiner(parts: Part[], { stage, perItem }: Counting, onProgress: CallControl['onProgress']) {
  const total = parts.reduce((sum, { count }) => sum + count * perItem, 0);
  const finished = parts.map(() => 0);
  let counting = false;
  return (part: number, progress: Progress) => {
    if (progress.stage === stage) {
      counting = true;
      finished[part] = Math.floor((parts[part]!.count * perItem * progress.done) / progress.total);
      return onProgress?.({ ...progress, done: finished.reduce((sum, done) => sum + done), total });
    }
    return parts.length === 1 || (part === 0 && !counting) ? onProgress?.(progress) : undefined;
  };
}

/** Each run gets a signal of its own, so that one's failure stops the others too. */
export async function sideBySide<T>(
  count: number,
  signal: AbortSignal | undefined,
  run: (index: number, signal: AbortSignal) => Promise<T>,
): Promise<T[]> {
  signal?.throwIfAborted();
  const controllers = Array.from({ length: count }, () => new AbortController());
  const stopAll = () => controllers.forEach((controller) => controller.abort(signal?.reason));
  const unlisten = onAbort(signal, stopAll);
  try {
    return await Promise.all(controllers.map((controller, index) => run(index, controller.signal)));
  } finally {
    unlisten();
    stopAll();
  }
}

export function runParts<T>(
  parts: Part[],
  counting: Counting,
  { signal, onProgress }: Control,
  run: (part: Part, control: CallControl) => Promise<T>,
): Promise<T[]> {
  const report = progressJoiner(parts, counting, onProgress);
  return sideBySide(parts.length, signal, (index, own) =>
    run(parts[index]!, { signal: own, onProgress: (progress) => report(index, progress) }),
  );
}
