// What is refused before any work is done.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, detectAnomalies, fit, forecast } from 'scoregrad-wasm';
import * as browserBuild from '../../pkg/dist/index.js';
import { failure } from '../support/assertions.mjs';
import { waves } from '../support/tables.mjs';

const table = waves({ rows: 1200, series: 4 });

for (const call of [forecast, fit, backtest, detectAnomalies]) {
  test(`${call.name} refuses paths that are too large before it trains`, async () => {
    const stages = [];
    const options = { horizon: 200, samples: 100_000, onProgress: ({ stage }) => stages.push(stage) };
    await assert.rejects(call(table, options), failure('too-large', '4 series', 'at most'));
    assert.deepEqual(stages, []);
  });
}

test('covariates and empty columns do not count towards the size', async () => {
  const empty = { name: 'empty', values: table.time.map(() => NaN) };
  const wider = { ...table, columns: [...table.columns, empty] };
  const model = await fit(wider, { horizon: 200, samples: 100_000, covariates: ['s3'], training: { steps: 1 } });
  assert.equal(model.info.series.length, 3);
});

test('the browser build says when it is loaded outside a browser', async () => {
  await assert.rejects(browserBuild.readTable('a\n1'), failure('unsupported-environment', 'Jest', '"node"'));
});
