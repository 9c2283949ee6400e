// The second opinion through the package and the command, with a tiny network.
import assert from 'node:assert/strict';
import { dirname } from 'node:path';
import { beforeEach } from 'node:test';
import { backtest, configure, detectAnomalies, fit, forecast, loadModel, pretrainedCost } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { testWithBurn as test } from '../support/burn.mjs';
import { commandLine } from '../support/command-line.mjs';
import { scratchFolder } from '../support/folders.mjs';
import { csvOf, firstRows, HOUR, waveError, waves } from '../support/tables.mjs';
import { serveWeights, standIn, TINY, TINY_BYTES, TINY_PATH } from '../support/weights.mjs';

standIn(TINY);
process.env.XDG_CACHE_HOME = scratchFolder();
beforeEach(() => configure({ weights: dirname(TINY_PATH) }));

const PLAIN = { horizon: 12, training: { steps: 40 } };
const BOTH = { ...PLAIN, pretrained: 'chronos-2' };
const table = waves();

test('a useless second opinion gets little weight, and explain and info show it', async () => {
  const stages = new Set();
  const model = await fit(table, { ...BOTH, onProgress: ({ stage }) => stages.add(stage) });
  assert.deepEqual([...stages], ['prepare', 'load-weights', 'train-scaling', 'train-score', 'pretrained']);
  const { weight, ...named } = model.info.pretrained;
  assert.deepEqual(named, { name: 'chronos-2', sha256: TINY.sha256 });
  assert.ok(weight > 0 && weight < 0.25, `${weight}`);

  const [both, alone] = [await model.forecast(table), await forecast(table, PLAIN)];
  assert.ok(waveError(both) > waveError(alone) && waveError(both) < 3);
  const [{ parts }] = (await model.explain(table)).series;
  assert.ok(parts.find(({ name }) => name === 'second opinion').values.some((value) => Math.abs(value) > 0.3));
  const sum = parts.reduce((total, { values }) => total + values[5], 0);
  assert.ok(Math.abs(sum - both.quantile(0.5, 's0')[5]) < 1e-6);
});

test('a saved model holds no weights, opens without them, and forecasts the same with them', async () => {
  const model = await fit(table, BOTH);
  const [saved, { paths }] = [await model.save(), await model.forecast(table)];
  assert.ok(saved.length < (await (await fit(table, PLAIN)).save()).length + 300);

  configure({ weights: `${scratchFolder()}/none` });
  const loaded = await loadModel(saved);
  assert.deepEqual(loaded.info, model.info);
  await assert.rejects(loaded.forecast(table), failure('weights-unavailable', '/none'));
  configure({ weights: new Blob([TINY_BYTES]) });
  assert.deepEqual((await loaded.forecast(table)).paths, paths);
  assert.equal((await loaded.update(table)).info.pretrained.name, 'chronos-2');
});

test('relations, what-ifs, traces, backtests and alarms all work with it', async () => {
  const [a, b] = table.columns;
  const total = { name: 'total', values: a.values.map((value, row) => value + b.values[row]) };
  const summed = { time: table.time, columns: [a, b, total] };
  const model = await fit(summed, BOTH);
  const given = { time: [table.time.at(-1) + HOUR], columns: [{ name: 's0', values: [57] }] };
  const { paths } = await model.forecast(summed, { given, samples: 1 });
  assert.equal(paths[0], 57);
  for (let at = 0; at < paths.length; at += 3) assert.ok(Math.abs(paths[at] + paths[at + 1] - paths[at + 2]) < 1e-6);
  assert.ok((await model.trace(summed, { series: ['s0'] })).moves.at(-1).values.every((value) => value > 30));

  const [both, alone] = [
    await backtest(table, { ...BOTH, windows: 2 }),
    await backtest(table, { ...PLAIN, windows: 2 }),
  ];
  assert.ok(both.crps > alone.crps && both.crps < both.naive.crps);
  assert.ok((await model.backtest(summed, { windows: 1 })).crps < 0.1);

  const spiked = firstRows(table, 240);
  spiked.columns[1].values.fill(200, 230, 235);
  const { alarms } = await detectAnomalies(spiked, { ...BOTH, from: table.time[216] });
  assert.deepEqual([alarms[0].series, alarms[0].direction], ['s1', 'high']);
});

test('calls at once and large forecasts share one copy of the weights', async () => {
  configure({ weights: TINY_PATH, workers: 4 });
  let loads = 0;
  const onProgress = ({ stage, done, total }) => (loads += stage === 'load-weights' && done === total);
  await Promise.all([1, 2, 3].map((seed) => forecast(table, { ...BOTH, seed, samples: 8000, onProgress })));
  assert.equal(loads, 1);
});

test('the default, a bad call and a job of hours fetch nothing', async (t) => {
  const { url, requests } = await serveWeights(t);
  configure({ weights: url });
  await forecast(table, PLAIN);
  await assert.rejects(fit(table, { ...BOTH, targets: ['absent'] }), failure('missing-column'));
  await assert.rejects(fit(table, { ...BOTH, preset: 'paper' }), failure('invalid-option', '`pretrained`'));
  await assert.rejects(fit(table, { ...PLAIN, pretrained: 'other' }), failure('invalid-option', '"chronos-2"'));
  assert.throws(() => configure({ weights: 1 }), failure('invalid-option', '`weights`'));

  const long = waves({ rows: 3000, series: 100 });
  const cost = await pretrainedCost(long, { horizon: 1 });
  assert.deepEqual([cost.source, cost.bytes, cost.download], [`${url}model.safetensors`, TINY.size, TINY.size]);
  assert.ok(cost.seconds > 30 && cost.mostSeries > 1000);
  const refusal = failure('too-large', '100 series in 1000 windows', 'hours', ' series, or ', ' windows would fit');
  await assert.rejects(backtest(long, { ...BOTH, horizon: 1, windows: 1000, samples: 10 }), refusal);
  assert.deepEqual(requests, []);
});

test('the command takes --pretrained and --weights', (t) => {
  const { folder, output, scoregrad } = commandLine({
    'data.csv': csvOf(table),
    'stand-in.cjs': `(${standIn})(${JSON.stringify(TINY)});`,
  });
  const before = process.env.NODE_OPTIONS ?? '';
  process.env.NODE_OPTIONS = `${before} --require "${folder}/stand-in.cjs"`;
  t.after(() => (process.env.NODE_OPTIONS = before));
  const train = 'forecast data.csv --horizon 2 --training-steps 20';
  const both = output(`${train} --pretrained chronos-2 --weights "${TINY_PATH}" --save-model saved`);
  assert.notEqual(both, output(train));
  assert.equal(output(`forecast data.csv --model saved --weights "${TINY_PATH}"`), both);
  const { status, stderr } = scoregrad('forecast data.csv --model saved --weights absent');
  assert.equal(status, 1);
  assert.match(stderr, /Could not get the pretrained weights from .*absent.* with --weights/);
});
