// Sampling, split by paths over the workers. A path does not depend on the split.
import { type CheckedSample, enginePart } from '../options/schema.js';
import type { Paths } from '../protocol.js';
import { checkSize, DEFAULT_SAMPLES, tooLarge } from '../size.js';
import type { PackedTable } from '../table.js';
import type { Device, ModelInfo } from '../types.js';
import { type Part, runParts, split, workersWorthUsing } from './parts.js';
import { poolFor } from './pool.js';

/** The engine samples paths in groups of this many, so a part must start at a multiple of it. */
export const PATH_GROUP = 20;

/** Keeps a worker's memory bounded however large the forecast. */
const MOST_VALUES_PER_PART = 4_000_000;

export interface Trained {
  bytes: Uint8Array;
  info: ModelInfo;
}

function planParts(samples: number, info: ModelInfo, workers: number): Part[] {
  const values = samples * info.horizon * info.series.length;
  const parts = Math.max(workersWorthUsing(info, values, workers), Math.ceil(values / MOST_VALUES_PER_PART));
  return split(samples, parts, PATH_GROUP);
}

function allocate(samples: number, { horizon, series }: ModelInfo): Float64Array {
  checkSize(samples, horizon, series.length);
  try {
    return new Float64Array(samples * horizon * series.length);
  } catch {
    throw tooLarge(samples, horizon, series.length);
  }
}

export async function samplePaths(
  device: Device,
  { bytes, info }: Trained,
  history: PackedTable,
  options: CheckedSample,
): Promise<Paths> {
  const { samples = DEFAULT_SAMPLES, future, signal } = options;
  signal?.throwIfAborted();
  const pool = poolFor(device, info);
  const paths = allocate(samples, info);
  const parts = planParts(samples, info, pool.size);
  const counting = { stage: 'sample', perItem: info.horizon } as const;
  const [described] = await runParts(parts, counting, options, async ({ first, count }, control) => {
    const engine = enginePart({ ...options, samples: count });
    const result = await pool.run('forecast', [bytes, history, future, engine, first], control);
    paths.set(result.paths, first * info.horizon * info.series.length);
    return { ...result, samples, paths };
  });
  return described!;
}
