import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, configure, detectAnomalies, fit, forecast, loadModel, readTable } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { waves } from '../support/tables.mjs';

const table = waves({ rows: 100, series: 1 });
const QUICK = { horizon: 3, training: { steps: 2 } };

test('a bad option is rejected by name, with the valid choices', async () => {
  const cases = [
    [{ horizon: undefined }, '`horizon` is required'],
    [{ horizon: 0 }, '`horizon`', '1 to 2000'],
    [{ horizon: 2.5 }, '`horizon`', '2.5'],
    [{ horizon: '3' }, '`horizon`', '"3"'],
    [{ horizons: 3 }, '`horizons`', 'horizon, targets'],
    [{ constructor: 3 }, '`constructor`'],
    [{ sde: 'ode' }, '`sde`', '"vp", "ve", "sub-vp"'],
    [{ device: 'gpu' }, '`device`', '"webgpu"'],
    [{ seed: -1 }, '`seed`'],
    [{ samples: NaN }, '`samples`'],
    [{ targets: 's0' }, '`targets`', 'a list'],
    [{ seasons: [24, 1] }, '`seasons[1]`'],
    [{ training: { epochs: 3 } }, '`training.epochs`', 'steps, learningRate'],
    [{ sampler: { predictor: 'heun' } }, '`sampler.predictor`', '"euler-maruyama"'],
    [{ sampler: null }, '`sampler`'],
    [{ seriesLimits: { s0: { min: Infinity } } }, '`seriesLimits.s0.min`'],
    [{ signal: new AbortController() }, '`signal`'],
    [{ engine: 'plain' }, '`engine`'],
  ];
  for (const [options, ...mentions] of cases) {
    await assert.rejects(forecast(table, { ...QUICK, ...options }), failure('invalid-option', ...mentions));
  }
});

test('every call checks its own options', async () => {
  const model = await fit(table, QUICK);
  await assert.rejects(fit(table), failure('invalid-option', '`horizon`'));
  await assert.rejects(model.forecast(table, { horizon: 3 }), failure('invalid-option', '`horizon`'));
  await assert.rejects(model.detectAnomalies(table, { minDuration: 0 }), failure('invalid-option', '`minDuration`'));
  await assert.rejects(
    backtest(table, { ...QUICK, compare: [{ snr: 2 }] }),
    failure('invalid-option', '`compare[0].snr`'),
  );
  await assert.rejects(detectAnomalies(table, { ...QUICK, level: 90 }), failure('invalid-option', '`level`'));
  await assert.rejects(readTable('a\n1', { dateOrder: 'dmy' }), failure('invalid-option', '"day-first"'));
  await assert.rejects(loadModel('model.safetensors'), failure('invalid-option', 'Uint8Array'));
  assert.throws(() => configure({ workers: 0 }), failure('invalid-option', '`workers`'));
});

test('an undefined option is an absent one, and fit ignores sampling options', async () => {
  const plain = await fit(table, QUICK);
  const padded = await fit(table, { ...QUICK, sde: undefined, anything: undefined, samples: 5, sampler: { steps: 3 } });
  assert.deepEqual((await padded.forecast(table, { future: undefined })).paths, (await plain.forecast(table)).paths);
});

test('limits reach the engine, by any series name', async () => {
  const named = { time: table.time, columns: [{ ...table.columns[0], name: '__proto__' }] };
  const seriesLimits = JSON.parse('{ "__proto__": { "max": 20, "min": null } }');
  assert.equal(Math.max(...(await forecast(named, { ...QUICK, limits: { max: 30 }, seriesLimits })).paths), 20);
});

test('a malformed table or source says what and where', async () => {
  const withValues = (values) => ({ time: table.time, columns: [{ name: 'sales', values }] });
  await assert.rejects(fit(Promise.resolve(table), QUICK), failure('invalid-table', 'a Promise'));
  await assert.rejects(fit(withValues([1, '2']), QUICK), { code: 'invalid-table', column: 'sales', row: 2 });
  await assert.rejects(fit(withValues([1, 2]), QUICK), failure('invalid-table', 'sales'));
  await assert.rejects(fit({ ...table, time: [new Date()] }, QUICK), failure('invalid-table', 'times', 'a Date'));
  await assert.rejects(readTable(42), failure('invalid-source', '42'));
  await assert.rejects(readTable([[1, 2]]), failure('invalid-source', 'row 1'));
});

test('webgpu is refused in Node, and auto uses the CPU', async () => {
  await assert.rejects(fit(table, { ...QUICK, device: 'webgpu' }), failure('webgpu-unavailable'));
  assert.equal((await forecast(table, { ...QUICK, device: 'auto' })).device, 'cpu');
});
