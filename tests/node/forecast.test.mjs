import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { backtest, configure, detectAnomalies, fit, forecast, loadModel, readTable, splitFuture } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { csvOf, firstRows, HOUR, START, waveError, waves } from '../support/tables.mjs';

const table = waves();
const QUICK = { horizon: 12, training: { steps: 40 } };
const model = await fit(table, QUICK);
after(() => configure());

test('a CSV becomes a forecast that follows the daily wave, with progress on the way', async () => {
  const events = [];
  const result = await forecast(await readTable(csvOf(table)), {
    horizon: 24,
    onProgress: (event) => events.push(event),
  });

  assert.deepEqual(
    [result.series, result.samples, result.device, result.frequency],
    [['s0', 's1', 's2'], 100, 'cpu', 'PT1H'],
  );
  assert.deepEqual([result.time[0], result.time.length, result.paths.length], [START + 240 * HOUR, 24, 100 * 24 * 3]);
  assert.ok(waveError(result) < 1.5, `the median is ${waveError(result)} from the wave`);
  assert.deepEqual(
    [...new Set(events.map(({ stage }) => stage))],
    ['prepare', 'train-scaling', 'train-score', 'sample'],
  );
  assert.ok(events.every(({ done, total, device }) => done >= 0 && done <= total && device === 'cpu'));
  assert.ok(events.some(({ loss }) => Number.isFinite(loss)));
  assert.equal(events.at(-1).done, events.at(-1).total);
});

test('the seed alone decides the paths', async () => {
  const [first, again, other] = await Promise.all([7, 7, 8].map((seed) => model.forecast(table, { seed })));
  assert.deepEqual(again.paths, first.paths);
  assert.notDeepEqual(other.paths, first.paths);
});

test('forecast is fit and Model.forecast in one call, with the notes of both', async () => {
  const withEmpty = {
    ...table,
    columns: [...table.columns, { name: 'empty', values: new Float64Array(240).fill(NaN) }],
  };
  const options = { ...QUICK, seed: 3, samples: 7 };
  const trained = await fit(withEmpty, options);
  const result = await forecast(withEmpty, options);
  assert.deepEqual(result.paths, (await trained.forecast(withEmpty, { seed: 3, samples: 7 })).paths);
  assert.equal(result.notes.filter(({ message }) => message.includes('"empty"')).length, 1);
});

test('the paths do not depend on the number of workers', async () => {
  const run = async (workers) => {
    configure({ workers });
    const counts = [];
    const onProgress = ({ stage, done }) => stage === 'sample' && counts.push(done);
    const { paths } = await model.forecast(table, { samples: 8407, sampler: { steps: 2 }, onProgress });
    assert.deepEqual(
      counts,
      counts.toSorted((a, b) => a - b),
    );
    return paths;
  };
  assert.deepEqual(await run(3), await run(1));
});

test('a saved model forecasts the same, also from reordered columns', async () => {
  const loaded = await loadModel(await model.save());
  const reordered = { time: table.time, columns: table.columns.toReversed() };
  assert.deepEqual(loaded.info, model.info);
  assert.deepEqual((await loaded.forecast(reordered)).paths, (await model.forecast(table)).paths);
});

test('a model names a missing column and another frequency', async () => {
  await assert.rejects(
    model.forecast({ time: table.time, columns: table.columns.slice(0, 2) }),
    failure('missing-column', 's2'),
  );
  const daily = { ...table, time: table.time.map((_, row) => START + row * 24 * HOUR) };
  await assert.rejects(model.forecast(daily), failure('frequency-mismatch', 'P1D', 'PT1H'));
});

test('a truncated, altered or foreign model file is refused', async () => {
  const saved = await model.save();
  const altered = saved.with(saved.length - 5, saved.at(-5) ^ 1);
  for (const bytes of [saved.subarray(0, saved.length - 9), altered, new Uint8Array(64).fill(255), new Uint8Array()]) {
    await assert.rejects(loadModel(bytes), failure('invalid-model'));
  }
});

test('plain arrays work, with null as a missing value', async () => {
  const holed = (missing) => ({
    time: [...table.time],
    columns: table.columns.map(({ name, values }) => ({ name, values: [...values].with(235, missing) })),
  });
  assert.deepEqual((await model.forecast(holed(null))).paths, (await model.forecast(holed(NaN))).paths);
});

test('readTable takes text, bytes, a view, a blob and rows alike', async () => {
  const text = 'date,sales\n2024-01-01,1\n2024-01-02,\n2024-01-03,3\n';
  const padded = Buffer.from(`xx${text}`);
  const rows = [
    { date: new Date(START), sales: 1n },
    { date: '2024-01-02' },
    { sales: { toJSON: () => '3' }, date: '2024-01-03' },
  ];
  for (const source of [text, padded.subarray(2), new TextEncoder().encode(text).buffer, new Blob([text]), rows]) {
    const { time, columns, frequency } = await readTable(source);
    assert.deepEqual(
      [time[0], frequency, columns.map(({ name, values }) => ({ name, values }))],
      [START, 'P1D', [{ name: 'sales', values: Float64Array.of(1, NaN, 3) }]],
    );
  }
  assert.equal(padded.toString(), `xx${text}`);
});

test('splitFuture turns trailing covariate rows into the future', async () => {
  const [sales] = waves({ rows: 252, series: 1 }).columns;
  const offer = { name: 'offer', values: sales.values.map((_, row) => Number(row % 5 === 0)) };
  const planned = {
    time: waves({ rows: 252 }).time,
    columns: [{ ...sales, values: sales.values.fill(NaN, 240) }, offer],
  };
  const { history, future } = splitFuture(planned, ['offer']);

  assert.deepEqual(history, firstRows(planned, 240));
  assert.deepEqual(future, {
    time: planned.time.slice(240),
    columns: [{ name: 'offer', values: offer.values.slice(240) }],
  });
  assert.deepEqual((await forecast(history, { ...QUICK, covariates: ['offer'], future })).time, future.time);
  assert.deepEqual(splitFuture(history, ['offer']), { history, future: undefined });
  assert.throws(() => splitFuture(planned, ['price']), failure('invalid-option', 'price'));
});

test('a backtest has scores and a forecast for each window', async () => {
  const result = await backtest(table, { ...QUICK, windows: 2, compare: [{ steps: 2 }] });
  assert.deepEqual(
    result.windows.map(({ time }) => time[0]),
    [table.time[216], table.time[228]],
  );
  assert.ok(waveError(result.windows[0]) < 3);
  assert.ok(result.crps > 0 && result.crps < 0.05 && result.seasonalNaive.crps > 0);
  assert.deepEqual([result.device, result.comparisons[0].sampler.steps], ['cpu', 2]);
});

test('a planted event is the most severe alarm, with or without a saved model', async () => {
  const broken = waves({ rows: 300 });
  broken.columns[1].values.fill(0, 270, 276);
  const from = broken.time[240];
  for (const { alarms } of [
    await detectAnomalies(broken, { ...QUICK, from }),
    await model.detectAnomalies(broken, { from }),
  ]) {
    assert.equal(alarms[0].series, 's1');
    assert.ok(alarms[0].start <= broken.time[270] && alarms[0].end >= broken.time[275]);
  }
});
