// Time against the peers.
import { readFileSync } from 'node:fs';
import * as mstl from '@bsull/augurs/mstl';
import * as prophet from '@bsull/augurs/prophet';
import Papa from 'papaparse';
import { forecast, readTable } from 'scoregrad-wasm';
import { csvOf, waves } from '../tests/support/tables.mjs';
import type { Task } from './task.js';
import { megabytes, race } from './timing.js';

const INTERVAL_LEVELS = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];

const augursModule = (name: string) => ({
  module: readFileSync(new URL(`${name}_bg.wasm`, import.meta.resolve('@bsull/augurs'))),
});

export async function againstMstl({ name, training, horizon }: Task, rounds: number, periods: number[]): Promise<void> {
  mstl.initSync(augursModule('mstl'));
  await race(`${name}, training and one forecast`, rounds, {
    scoregrad: () => forecast(training, { horizon }),
    MSTL() {
      for (const { values } of training.columns) {
        const series = Float64Array.from(values, (value) => value ?? NaN);
        const model = mstl.MSTL.ets(periods, { impute: series.includes(NaN) });
        model.fit(series);
        for (const level of INTERVAL_LEVELS) model.predict(horizon, level);
        model.free();
      }
    },
  });
}

export async function againstProphet({ name, training, horizon }: Task, rounds: number): Promise<void> {
  prophet.initSync(augursModule('prophet'));
  // Importing it compiles Stan, which no other section should pay for.
  const { optimizer } = await import('@bsull/augurs-prophet-wasmstan');
  const ds = Array.from(training.time, (time) => time / 1000);
  await race(`${name}, training and one forecast`, rounds, {
    scoregrad: () => forecast(training, { horizon }),
    Prophet() {
      for (const { values } of training.columns) {
        const model = new prophet.Prophet({ optimizer });
        model.fit({ ds, y: Float64Array.from(values, (value) => value ?? NaN) });
        model.predict(model.makeFutureDataframe(horizon, { includeHistory: false }));
        model.free();
      }
    },
  });
}

export async function againstPapaParse(rounds: number): Promise<void> {
  const bytes = new TextEncoder().encode(csvOf(waves({ rows: 290_000, series: 20 })));
  await readTable(csvOf(waves()));
  await race(`a CSV file of ${megabytes(bytes.length)}`, rounds, {
    readTable: () => readTable(bytes),
    'Papa Parse (typed, with a header)': () =>
      Papa.parse(new TextDecoder().decode(bytes), { header: true, dynamicTyping: true, skipEmptyLines: true }),
  });
}
