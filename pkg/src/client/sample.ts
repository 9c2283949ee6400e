// Sampling, split by paths over the workers. A path does not depend on the split.
import { type CheckedSample, enginePart } from '../options/schema.js';
import type { Paths } from '../protocol.js';
import { checkSize, DEFAULT_SAMPLES, tooLarge } from '../size.js';
import type { PackedTable } from '../table.js';
import type { Device, ModelInfo, Progress } from '../types.js';
import { poolFor } from './pool.js';

/** The engine samples paths in groups of this many, so a part must start at a multiple of it. */
const PATH_GROUP = 20;

/** Sampled values that repay starting another worker and repeating the work that all paths share. */
const LEAST_VALUES_PER_WORKER = { default: 100_000, paper: 1000 };

/** Keeps a worker's memory bounded however large the forecast. */
const MOST_VALUES_PER_PART = 4_000_000;

export interface Trained {
  bytes: Uint8Array;
  info: ModelInfo;
}

function planParts(samples: number, info: ModelInfo, workers: number): { first: number; count: number }[] {
  const values = samples * info.horizon * info.series.length;
  const groups = Math.ceil(samples / PATH_GROUP);
  const forSpeed = Math.min(workers, Math.floor(values / LEAST_VALUES_PER_WORKER[info.preset]));
  const parts = Math.min(groups, Math.max(forSpeed, Math.ceil(values / MOST_VALUES_PER_PART)));
  const start = (part: number) => Math.min(samples, Math.round((part * groups) / parts) * PATH_GROUP);
  return Array.from({ length: parts }, (_, part) => ({ first: start(part), count: start(part + 1) - start(part) }));
}

function allocate(samples: number, { horizon, series }: ModelInfo): Float64Array {
  checkSize(samples, horizon, series.length);
  try {
    return new Float64Array(samples * horizon * series.length);
  } catch {
    throw tooLarge(samples, horizon, series.length);
  }
}

/** Joins the parts' progress into one count of finished path steps, which only rises. */
function progressJoiner(counts: number[], horizon: number, onProgress: CheckedSample['onProgress']) {
  const total = counts.reduce((sum, count) => sum + count * horizon, 0);
  const finished = counts.map(() => 0);
  let sampling = false;
  return (part: number, progress: Progress) => {
    if (progress.stage === 'sample') {
      sampling = true;
      finished[part] = Math.floor((counts[part]! * horizon * progress.done) / progress.total);
      onProgress?.({ ...progress, done: finished.reduce((sum, done) => sum + done), total });
    } else if (part === 0 && !sampling) {
      onProgress?.(progress);
    }
  };
}

export async function samplePaths(
  device: Device,
  { bytes, info }: Trained,
  history: PackedTable,
  options: CheckedSample,
): Promise<Paths> {
  const { samples = DEFAULT_SAMPLES, future, signal } = options;
  signal?.throwIfAborted();
  const pool = poolFor(device);
  const paths = allocate(samples, info);
  const parts = planParts(samples, info, pool.size);
  const report = progressJoiner(
    parts.map(({ count }) => count),
    info.horizon,
    options.onProgress,
  );

  // A signal for each part, so that one part's failure stops the others too.
  const controllers = parts.map(() => new AbortController());
  const stopAll = () => controllers.forEach((controller) => controller.abort(signal?.reason));
  signal?.addEventListener('abort', stopAll);
  try {
    const [described] = await Promise.all(
      parts.map(async ({ first, count }, part) => {
        const control = {
          signal: controllers[part]!.signal,
          onProgress: (progress: Progress) => report(part, progress),
        };
        const result = await pool.run(
          'forecast',
          [bytes, history, future, enginePart({ ...options, samples: count }), first],
          control,
        );
        paths.set(result.paths, first * info.horizon * info.series.length);
        return { ...result, samples, paths };
      }),
    );
    return described!;
  } finally {
    signal?.removeEventListener('abort', stopAll);
    stopAll();
  }
}
