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

const tomorrow = { time: [2 * table.time.at(-1) - table.time.at(-2)], columns: [{ name: 'typo', values: [1] }] };
for (const [call, options, refusal] of [
  [forecast, { given: tomorrow }, failure('invalid-option', '"typo"')],
  [forecast, { covariates: ['s3'] }, failure('missing-future', '"s3"', 'forecastCovariates')],
  [forecast, { covariates: ['s3'], future: tomorrow }, failure('missing-future', '"s3"')],
  ...[forecast, backtest, detectAnomalies].flatMap((each) => [
    [each, { seriesLimits: { typo: { min: 0 } } }, failure('invalid-option', '"typo"')],
    [each, { limits: { min: 5, max: 1 } }, failure('invalid-option', 'from 5 to 1')],
  ]),
]) {
  test(`${call.name} refuses bad ${Object.keys(options).join(' and ')} before it trains`, async () => {
    const onProgress = ({ stage }) => assert.equal(stage, 'prepare');
    await assert.rejects(call(table, { horizon: 2, onProgress, ...options }), refusal);
  });
}

test('a covariate with no future is forecast on request', async () => {
  const { notes } = await forecast(waves(), { horizon: 2, covariates: ['s1'], forecastCovariates: true });
  assert.ok(notes.some(({ code }) => code === 'covariate-forecast'));
});

test('covariates and empty columns do not count towards the size', async () => {
  const empty = { name: 'empty', values: table.time.map(() => NaN) };
  const wider = { ...table, columns: [...table.columns, empty] };
  const model = await fit(wider, { horizon: 200, samples: 100_000, covariates: ['s3'], training: { steps: 1 } });
  assert.equal(model.info.series.length, 3);
});

test('the browser build says when it is loaded outside a browser', async () => {
  await assert.rejects(browserBuild.readTable('a\n1'), failure('unsupported-environment', 'Jest', '"node"'));
});
