// Chronos-2 in cpu.wasm beside its publishers' PyTorch code, with the real weights: agreement, speed and memory.
import { execFileSync, spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expected } from '../pkg/src/pretrained/published.js';
import { ROOT } from '../tests/support/folders.mjs';
import { waves } from '../tests/support/tables.mjs';
import type { Cost, Job } from './isolated.js';
import { figure, megabytes, time } from './timing.js';

/** Of a quantile, in the deviations of its series. */
const TOLERANCE = 1e-3;
const SIZE = { series: 8, rows: 1024, steps: 24 };

interface Engine {
  initSync(source: { module: Uint8Array }): unknown;
  pretrainedQuantiles(histories: Float64Array[], steps: number, host: object): Promise<Float64Array>;
}

/** The module on this thread, with no worker between. */
async function ourNetwork(path: string) {
  const engine = (await import(pathToFileURL(`${ROOT}pkg/wasm/cpu/scoregrad.js`).href)) as Engine;
  engine.initSync({ module: readFileSync(`${ROOT}pkg/wasm/cpu/scoregrad_bg.wasm`) });
  function read(offset: number, length: number): Promise<Uint8Array> {
    const [file, bytes] = [openSync(path, 'r'), new Uint8Array(length)];
    readSync(file, bytes, 0, length, offset);
    closeSync(file);
    return Promise.resolve(bytes);
  }
  return (histories: Float64Array[], steps: number) =>
    engine.pretrainedQuantiles(histories, steps, { weights: { ...expected(), read } });
}

async function theirNetwork(folder: string | undefined) {
  const python = spawn(
    process.env.CHRONOS_PYTHON ?? 'python3',
    [`${ROOT}bench/pretrained_reference.py`, ...(folder ? [folder] : [])],
    {
      stdio: ['pipe', 'pipe', 'inherit'],
    },
  );
  const lines = createInterface(python.stdout)[Symbol.asyncIterator]();
  async function reply<T>(): Promise<T> {
    const line = await lines.next();
    if (line.done) throw new Error("the publishers' code ended early");
    return JSON.parse(line.value) as T;
  }
  return {
    ...(await reply<{ weights: string; torch: string }>()),
    end: () => python.stdin.end(),
    forecast(histories: Float64Array[], steps: number) {
      python.stdin.write(`${JSON.stringify({ histories: histories.map((values) => [...values]), steps })}\n`);
      return reply<{ quantiles: number[]; cpuSeconds: number }>();
    },
  };
}

const historiesOf = (size: { series: number; rows: number }, seed: number): Float64Array[] =>
  waves({ ...size, seed }).columns.map(({ values }) => values);

function withGaps(histories: Float64Array[]): Float64Array[] {
  return histories.map((values, series) => values.fill(NaN, 0, 70 * series).fill(NaN, 300, 340 + series));
}

/** The waves' deviation is about 7. */
const largestError = (ours: Float64Array, theirs: number[]) =>
  theirs.reduce((most, value, at) => Math.max(most, Math.abs(value - ours[at]!) / 7), 0);

/** `folder` holds config.json and model.safetensors. Without one, they are fetched into Hugging Face's cache. */
export async function pretrained(rounds: number, folder: string | undefined): Promise<void> {
  const theirs = await theirNetwork(folder);
  try {
    const ours = await ourNetwork(theirs.weights);
    const loading = await time(() => ours(historiesOf({ series: 1, rows: 16 }, 1), 1));
    console.log(`loading and hashing the weights: ${figure(loading.cpuSeconds)} s of CPU time`);

    async function compare(title: string, histories: Float64Array[], steps: number) {
      let found = new Float64Array() as Float64Array;
      const own = await time(async () => (found = await ours(histories, steps)));
      const reference = await theirs.forecast(histories, steps);
      const error = largestError(found, reference.quantiles);
      if (!(error <= TOLERANCE))
        throw new Error(`${title}: a quantile is ${figure(error)} deviations from the reference`);
      const ratio = own.cpuSeconds / reference.cpuSeconds;
      const times = `CPU time ${figure(own.cpuSeconds)} s over PyTorch ${theirs.torch}'s ${figure(reference.cpuSeconds)} s`;
      return {
        ratio,
        line: `${title}: ${times} = ${figure(ratio)}×, largest error ${error.toExponential(1)} deviations`,
      };
    }
    // This one also warms both up.
    console.log(
      (await compare('3 series with gaps, 720 steps', withGaps(historiesOf({ series: 3, rows: 500 }, 1)), 720)).line,
    );
    for (const series of [1, SIZE.series]) {
      const results = [];
      for (let round = 0; round < rounds; round++)
        results.push(
          await compare(`${series} × ${SIZE.rows} rows`, historiesOf({ ...SIZE, series }, round), SIZE.steps),
        );
      console.log(results.sort((a, b) => a.ratio - b.ratio)[Math.floor(rounds / 2)]!.line);
    }
  } finally {
    theirs.end();
  }

  const job: Job = { ...SIZE, horizon: SIZE.steps, samples: 100, weights: theirs.weights };
  const isolated = fileURLToPath(new URL('isolated.js', import.meta.url));
  const cost = JSON.parse(
    execFileSync(process.execPath, [isolated, JSON.stringify(job)], { encoding: 'utf8' }),
  ) as Cost;
  console.log(
    `a whole fit and forecast of ${SIZE.series} × ${SIZE.rows} rows: peak memory ${megabytes(cost.peakBytes)}`,
  );
}
