// Runs one job, given as JSON, and prints its cost as JSON.
import { configure, fit, type Model, readTable } from 'scoregrad-wasm';
import { csvOf, waves } from '../tests/support/tables.mjs';
import { time } from './timing.js';

export interface Job {
  rows: number;
  series: number;
  samples: number;
  horizon: number;
  workers?: number;
  /** With a path, the job takes a second opinion. */
  weights?: string;
}

export interface Cost {
  seconds: number;
  forecastSeconds: number;
  peakBytes: number;
  /** The peak, less the memory of a process whose engine is loaded and idle. */
  addedBytes: number;
}

const { rows, series, samples, horizon, workers, weights } = JSON.parse(process.argv[2]!) as Job;
configure({ workers, weights });
await readTable(csvOf(waves()));
const idleBytes = process.memoryUsage.rss();

const table = waves({ rows, series });
let model: Model;
const training = await time(
  async () => (model = await fit(table, { horizon, pretrained: weights ? 'chronos-2' : undefined })),
);
const sampling = await time(() => model.forecast(table, { samples }));

const peakBytes = 1024 * process.resourceUsage().maxRSS;
const cost: Cost = {
  seconds: training.seconds + sampling.seconds,
  forecastSeconds: sampling.seconds,
  peakBytes,
  addedBytes: peakBytes - idleBytes,
};
console.log(JSON.stringify(cost));
