// Where the time of one fit and forecast goes, by the engine's progress reports.
import { fit, type Progress } from 'scoregrad-wasm';
import type { Task } from './task.js';
import { figure, time } from './timing.js';

/** The rows that each member of the first stage sees in a step. */
const BATCH_PER_MEMBER = 100;
/** A multiplication and an addition for each weight: forward, back to the inputs, and for the gradient. */
const OPERATIONS_PER_WEIGHT = 6;

/** Of the first stage, from the header of a saved model. No gradient goes back to the features. */
function operationsPerStep(saved: Uint8Array): number {
  const file = Buffer.from(saved);
  const header = JSON.parse(file.toString('utf8', 8, 8 + file.readUInt32LE(0))) as Record<string, { shape: number[] }>;
  const operations = Object.entries(header)
    .filter(([name]) => /^scaling\..*\.weight$/.test(name))
    .map(([name, { shape }]) => shape[0]! * shape[1]! * (OPERATIONS_PER_WEIGHT - (name.includes('hidden.0') ? 2 : 0)));
  return BATCH_PER_MEMBER * operations.reduce((sum, count) => sum + count);
}

export async function stages({ name, training, horizon }: Task): Promise<void> {
  // The first run also pays for compiling the module.
  await (await fit(training, { horizon })).forecast(training);
  const reports: (Progress & { seconds: number })[] = [];
  const started = performance.now();
  const now = () => (performance.now() - started) / 1000;
  const model = await fit(training, { horizon, onProgress: (report) => reports.push({ ...report, seconds: now() }) });
  const ended = now();
  const sampling = await time(() => model.forecast(training));

  const span = (stage: Progress['stage']) => {
    const own = reports.filter((report) => report.stage === stage);
    return { start: own[0]!.seconds, end: own.at(-1)!.seconds, steps: own.at(-1)!.total };
  };
  const [first, second] = [span('train-scaling'), span('train-score')];
  const rate = (operationsPerStep(await model.save()) * (first.steps - 1)) / (first.end - first.start) / 1e9;
  const parts = {
    'searches and features': first.start,
    'first stage': first.end - first.start,
    'held-out windows and links': second.start - first.end,
    'second stage': ended - second.start,
    forecast: sampling.seconds,
  };
  const times = Object.entries(parts).map(([part, seconds]) => `${part} ${figure(seconds)} s`);
  console.log(
    `${name}: ${times.join(', ')}. The first stage trains at ${figure(rate)} GFLOP/s, all its work included.`,
  );
}
