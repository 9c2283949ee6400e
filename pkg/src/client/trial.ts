// Finds the faster device for a job, by timing a small piece of such a job on both.
import { packTable } from '../table.js';
import type { Device } from '../types.js';
import { poolFor } from './pool.js';
import { PATH_GROUP } from './sample.js';
import { roughSeconds, type Work } from './work.js';

/** A shorter job is done before the WebGPU module is fetched, compiled and timed. */
const LEAST_SECONDS = 5;
/** About what a piece takes on the CPU. */
const PIECE_SECONDS = 0.4;
/** A piece is timed only once, so the GPU must win clearly. */
const GPU_SHARE_TO_WIN = 0.8;
/** A GPU that is not ready in this share of the job's time, or in the seconds after it, loses. */
const WARM_UP = { share: 0.5, seconds: 30 };
/** Beyond these, the piece is smaller than the job, which can only count against the GPU. */
const LARGEST_PIECE = { series: 512, horizon: 24, samples: 1000 };
const PIECE_ROWS = 120;

/** Kept while the page is open. */
const verdicts = new Map<string, Device>();

type Piece = (device: Device, control: { signal: AbortSignal; onProgress: () => void }) => Promise<unknown>;

/** A CPU job samples on several workers, but trains on one. */
function workersFor({ task, samples }: Work): number {
  return task === 'training' ? 1 : Math.min(poolFor('cpu').size, Math.ceil(samples / PATH_GROUP));
}

export const isWorthTiming = (work: Work): boolean => roughSeconds(work) / workersFor(work) >= LEAST_SECONDS;

/** Speed does not depend on the values, and made-up ones cannot be refused. */
function madeUpTable(series: number) {
  const time = Array.from({ length: PIECE_ROWS }, (_, row) => row);
  const column = (_: unknown, index: number) => ({
    name: String(index),
    values: time.map((row) => 10 + Math.sin(row * (row + index))),
  });
  return packTable({ time, columns: Array.from({ length: series }, column) });
}

async function pieceOf(work: Work, signal: AbortSignal | undefined): Promise<Piece> {
  const { preset, encoder } = work;
  const series = Math.min(work.series, LARGEST_PIECE.series);
  const samples = Math.min(work.samples, LARGEST_PIECE.samples);
  const rounds = Math.ceil(PIECE_SECONDS / roughSeconds({ ...work, series, samples, rounds: 1 }));
  const table = madeUpTable(series);
  if (work.task === 'training') {
    const horizon = Math.min(work.horizon, LARGEST_PIECE.horizon);
    const options = { preset, encoder, horizon, training: { steps: rounds } };
    return (device, control) => poolFor(device).run('fit', [table, options], control);
  }
  const steps = Math.min(rounds, preset === 'paper' ? 200 : 16);
  const horizon = Math.min(Math.ceil(rounds / steps), LARGEST_PIECE.horizon);
  const { model } = await poolFor('cpu').run('fit', [table, { preset, encoder, horizon, training: { steps: 1 } }], {
    signal,
  });
  const options = { samples, sampler: { predictor: 'exponential', corrector: 'none', steps } };
  return (device, control) => poolFor(device).run('forecast', [model, table, undefined, options, 0], control);
}

/** The seconds from the piece's first report to its end, or Infinity if it is stopped `limit` seconds after the call. */
async function timeOn(device: Device, piece: Piece, signal: AbortSignal | undefined, limit?: number): Promise<number> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const stop = () => controller.abort();
  const timer = limit === undefined ? undefined : setTimeout(stop, 1000 * limit);
  signal?.addEventListener('abort', stop);
  let started: number | undefined;
  try {
    await piece(device, { signal: controller.signal, onProgress: () => (started ??= performance.now()) });
    return (performance.now() - started!) / 1000;
  } catch (error) {
    signal?.throwIfAborted();
    if (controller.signal.aborted) return Infinity;
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

/** Each device runs the piece twice, because the first run compiles. */
async function race(work: Work, signal: AbortSignal | undefined): Promise<Device> {
  const [piece, workers] = [await pieceOf(work, signal), workersFor(work)];
  const patience = Math.min((WARM_UP.share * roughSeconds(work)) / workers, WARM_UP.seconds);
  if ((await timeOn('webgpu', piece, signal, patience)) === Infinity) return 'cpu';
  await timeOn('cpu', piece, signal);
  const toBeat = (GPU_SHARE_TO_WIN * (await timeOn('cpu', piece, signal))) / workers;
  return (await timeOn('webgpu', piece, signal, patience)) < toBeat ? 'webgpu' : 'cpu';
}

/** Jobs of one kind share a verdict while their sizes are within about four times. */
export async function fasterDevice(work: Work, signal: AbortSignal | undefined): Promise<Device> {
  const sizes = [work.series, work.samples, work.rounds].map((size) => Math.round(Math.log2(size + 1) / 2));
  const key = [work.task, work.preset, work.encoder, workersFor(work), ...sizes].join();
  const verdict = verdicts.get(key) ?? (await race(work, signal));
  verdicts.set(key, verdict);
  return verdict;
}
