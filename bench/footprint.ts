// Download size, and how time and memory grow.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { fit } from 'scoregrad-wasm';
import { waves } from '../tests/support/tables.mjs';
import type { Cost, Job } from './isolated.js';
import { figure, megabytes } from './timing.js';

export function sizes(): void {
  for (const name of ['core.wasm', 'reader.wasm', 'cpu.wasm', 'webgpu.wasm', 'cpu-worker.js', 'webgpu-worker.js']) {
    const bytes = readFileSync(new URL(import.meta.resolve(`scoregrad-wasm/assets/${name}`)));
    console.log(
      `${name}: ${megabytes(gzipSync(bytes, { level: 9 }).length)} gzipped, ${megabytes(bytes.length)} plain`,
    );
  }
}

/** In a process of its own, because a peak of memory cannot be reset. */
function costOf(job: Job): Cost {
  const script = fileURLToPath(new URL('isolated.js', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, JSON.stringify(job)], { encoding: 'utf8' })) as Cost;
}

export function scaling(): void {
  // One worker, so that more cores cannot hide more work.
  const base = { rows: 1000, series: 20, samples: 100, horizon: 24, workers: 1 };
  const small = costOf(base);
  console.log(
    `${base.rows} rows, ${base.series} series, horizon ${base.horizon}, ${base.samples} paths: ${figure(small.seconds)} s, ${megabytes(small.peakBytes)} at the peak`,
  );
  for (const size of ['rows', 'series', 'horizon', 'samples'] as const) {
    const large = costOf({ ...base, [size]: 10 * base[size] });
    const times = (measure: keyof Cost) => `${figure(large[measure] / small[measure])}×`;
    console.log(
      `ten times the ${size}: ${times('seconds')} the time (the forecast alone ${times('forecastSeconds')}),` +
        ` ${times('peakBytes')} the peak memory (above an idle engine's, ${times('addedBytes')})`,
    );
  }
}

export function large(): void {
  const { seconds, peakBytes } = costOf({ rows: 800, series: 2000, samples: 100, horizon: 30 });
  console.log(
    `2,000 series × 800 rows, horizon 30: ${figure(seconds)} s, ${megabytes(peakBytes)} at the peak for the whole process`,
  );
}

export async function flatMemory(): Promise<void> {
  const table = waves({ rows: 500, series: 8 });
  const resident: number[] = [];
  for (let seed = 0; seed < 20; seed++) {
    const model = await fit(table, { horizon: 24, seed });
    for (let round = 0; round < 10; round++) await model.forecast(table, { seed: round });
    model.dispose();
    globalThis.gc?.();
    resident.push(process.memoryUsage.rss());
  }
  const after = (fits: number) => `${megabytes(resident[fits - 1]!)} after ${fits}`;
  console.log(`20 fits with 10 forecasts each: ${[1, 5, 10, 15, 20].map(after).join(', ')}`);
}
