// Finds the better device for a job, by running a small piece of such a job on both.
import { ScoreGradError } from '../error.js';
import { packTable } from '../table.js';
import type { Device, Progress } from '../types.js';
import { poolFor } from './pool.js';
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
const LARGEST_PIECE = { series: 512, horizon: 24, samples: 1000, rows: 1000 };
const FEWEST_ROWS = 120;
/** Enough for the score network, which starts at zero, to have a say in the paths. */
const STEPS_BEFORE_SAMPLING = { default: 20, paper: 1 };
/** The devices round differently. A faulty driver errs by far more than this share of the values. */
const TOLERANCE = 0.02;

/** Kept while the page is open. */
const verdicts = new Map<string, Device>();

/** Gives the paths, if it samples. */
type Piece = (
  device: Device,
  control: { signal: AbortSignal; onProgress: (progress: Progress) => void },
) => Promise<Float64Array | undefined>;

interface Run {
  /** From the piece's first report to its end. */
  seconds: number;
  /** The paths, or else the losses. */
  answer: number[] | Float64Array;
}

const workersFor = ({ mostWorkers }: Work): number => Math.min(poolFor('cpu').size, mostWorkers);

export const isWorthTiming = (work: Work): boolean => roughSeconds(work) / workersFor(work) >= LEAST_SECONDS;

/** Speed does not depend on the values, and made-up ones cannot be refused. They lie about zero, so that errors show. */
function madeUpTable(series: number, rows = FEWEST_ROWS) {
  const time = Array.from({ length: rows }, (_, row) => row);
  const column = (_: unknown, index: number) => ({
    name: String(index),
    values: time.map((row) => Math.sin(row * (row + index))),
  });
  return packTable({ time, columns: Array.from({ length: series }, column) });
}

/** The GPU takes the steps but not the work on each series, so a piece keeps the two in the job's proportion. */
function trainingPiece(work: Work): Piece {
  const { preset, encoder } = work;
  const share = PIECE_SECONDS / roughSeconds(work);
  const series = preset === 'paper' ? work.series : Math.ceil(share * work.series);
  const rows = Math.max(FEWEST_ROWS, Math.min(work.rows, LARGEST_PIECE.rows));
  const table = madeUpTable(Math.min(series, LARGEST_PIECE.series), rows);
  const horizon = Math.min(work.horizon, LARGEST_PIECE.horizon);
  const options = { preset, encoder, horizon, training: { steps: Math.ceil(share * work.rounds) } };
  return async (device, control) =>
    void (await poolFor(device).runTogether(work.mostWorkers, 'fit', [table, options], control));
}

async function samplingPiece(work: Work, signal: AbortSignal | undefined): Promise<Piece> {
  const { preset, encoder } = work;
  const series = Math.min(work.series, LARGEST_PIECE.series);
  const samples = Math.min(work.samples, LARGEST_PIECE.samples);
  const rounds = Math.ceil(PIECE_SECONDS / roughSeconds({ ...work, series, samples, rounds: 1 }));
  const steps = Math.min(rounds, preset === 'paper' ? 200 : 16);
  const horizon = Math.min(Math.ceil(rounds / steps), LARGEST_PIECE.horizon);
  const [table, training] = [madeUpTable(series), { steps: STEPS_BEFORE_SAMPLING[preset] }];
  const { model } = await poolFor('cpu').run('fit', [table, { preset, encoder, horizon, training }], { signal });
  const options = { samples, sampler: { predictor: 'exponential', corrector: 'none', steps } } as const;
  return async (device, control) =>
    (await poolFor(device).run('forecast', [model, table, undefined, options, 0], control)).paths;
}

async function runOn(device: Device, piece: Piece, signal: AbortSignal): Promise<Run> {
  let started: number | undefined;
  const losses: number[] = [];
  const onProgress = ({ loss }: Progress) => {
    started ??= performance.now();
    if (loss !== undefined) losses.push(loss);
  };
  const paths = await piece(device, { signal, onProgress });
  return { seconds: (performance.now() - started!) / 1000, answer: paths ?? losses };
}

/** Gives nothing if the piece has not ended `limit` seconds after the call. */
async function runOnGpu(piece: Piece, signal: AbortSignal, limit: number): Promise<Run | undefined> {
  signal.throwIfAborted();
  const controller = new AbortController();
  const stop = () => controller.abort();
  const timer = setTimeout(stop, 1000 * limit);
  signal.addEventListener('abort', stop);
  try {
    return await runOn('webgpu', piece, controller.signal);
  } catch (error) {
    signal.throwIfAborted();
    if (controller.signal.aborted) return undefined;
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', stop);
  }
}

function agree(cpu: Run['answer'], gpu: Run['answer']): boolean {
  let [size, gap] = [0, 0];
  cpu.forEach((value, at) => {
    size += Math.abs(value);
    gap += Math.abs(value - (gpu[at] ?? NaN));
  });
  return gap <= TOLERANCE * size;
}

/** Each device runs the piece twice, because the first run compiles. */
async function race(work: Work, signal = new AbortController().signal): Promise<Device> {
  const piece = work.task === 'training' ? trainingPiece(work) : await samplingPiece(work, signal);
  const workers = workersFor(work);
  const patience = Math.min((WARM_UP.share * roughSeconds(work)) / workers, WARM_UP.seconds);
  if (!(await runOnGpu(piece, signal, patience))) return 'cpu';
  await runOn('cpu', piece, signal);
  const [cpu, gpu] = [await runOn('cpu', piece, signal), await runOnGpu(piece, signal, patience)];
  if (!gpu) return 'cpu';
  if (!agree(cpu.answer, gpu.answer))
    throw new ScoreGradError('webgpu-failed', "Its results differed from the CPU's on a trial.");
  // A training piece has had its team. A sampling one ran in one worker, and the job would be split evenly.
  const cpuSeconds = work.task === 'training' ? cpu.seconds : cpu.seconds / workers;
  return gpu.seconds < GPU_SHARE_TO_WIN * cpuSeconds ? 'webgpu' : 'cpu';
}

/** Jobs of one kind share a verdict while their sizes are within about four times. */
export async function fasterDevice(work: Work, signal: AbortSignal | undefined): Promise<Device> {
  const sizes = [work.series, work.samples, work.rounds].map((size) => Math.round(Math.log2(size + 1) / 2));
  const key = [work.task, work.preset, work.encoder, workersFor(work), ...sizes].join();
  const verdict = verdicts.get(key) ?? (await race(work, signal));
  verdicts.set(key, verdict);
  return verdict;
}
