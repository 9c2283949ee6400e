// A saved model meets newer rows: new series, retraining and a backtest.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { backtest, fit, loadModel, splitFuture } from 'scoregrad-wasm';
import { assertClose, failure } from '../support/assertions.mjs';
import { ROOT } from '../support/folders.mjs';
import { daysFrom } from '../support/known-paths.mjs';
import { firstRows, waves } from '../support/tables.mjs';

const training = { steps: 2 };
const note = ({ notes }, wanted) => notes.find(({ code }) => code === wanted);

function tableOf(names, rows = 100) {
  const { columns } = waves({ rows, series: names.length });
  return daysFrom(
    0,
    names.map((name, column) => ({ name, values: [...columns[column].values] })),
  );
}
const items = (...names) =>
  names.flatMap((item) => ['sales', 'price', 'cost'].map((measure) => `${item} / ${measure}`));

test('an update takes in new items with their covariates, and no column that was passed over', async () => {
  const options = { horizon: 3, targets: ['sales'], covariates: ['price'], training };
  const model = await fit(tableOf([...items('tea', 'rice'), 'staff']), options);
  const updated = await model.update(tableOf([...items('tea', 'jam'), 'staff'], 120), { horizon: 4 });
  const { series, covariates, horizon } = updated.info;
  assert.deepEqual([series, covariates, horizon], [['tea / sales', 'jam / sales'], ['tea / price', 'jam / price'], 4]);
  assert.deepEqual(
    ['series-added', 'series-dropped'].map((code) => note(updated, code).series),
    [['jam / sales'], ['rice / sales']],
  );
  assert.equal(model.info.horizon, 3);
});

test('a plain forecast names the new series that it leaves out', async () => {
  const model = await fit(tableOf(['a', 'other']), { horizon: 3, targets: ['a'], training });
  assert.equal(note(await model.forecast(tableOf(['a', 'other'])), 'unknown-columns'), undefined);
  assert.deepEqual(note(await model.forecast(tableOf(['a', 'other', 'new'])), 'unknown-columns').series, ['new']);
});

test("a loaded model's update on the same rows gives the same model, whatever its settings", async () => {
  const table = tableOf(['a', 'b', 'unused', 'flag']);
  const own = { time: table.time[5], name: 'Fair' };
  const calendar = { holidays: ['DE-BY', own], timeZone: 'Europe/Berlin', seasons: [5] };
  const noise = { sde: 've', noiseRange: { max: 9 }, noiseLevels: 50, relations: false, seed: 4 };
  const model = await fit(table, {
    horizon: 3,
    targets: ['a', 'b'],
    covariates: ['flag'],
    training,
    ...calendar,
    ...noise,
  });
  const loaded = await loadModel(await model.save());
  assert.deepEqual(loaded.info, model.info);
  assert.deepEqual(await (await loaded.update(table, { seed: undefined })).save(), await model.save());
});

test("an earlier release's model is updated with the settings in its info", async () => {
  const fixture = (name) => readFileSync(`${ROOT}tests/fixtures/v2/${name}`);
  const model = await loadModel(fixture('calendar.safetensors'));
  const { history } = splitFuture(JSON.parse(fixture('table.json')), ['promotion']);
  history.columns.push({ ...history.columns[0], name: 'new' });
  const { info } = await model.update(history, { training });
  for (const field of ['horizon', 'holidays', 'timeZone', 'covariates', 'seasons'])
    assert.deepEqual(info[field], model.info[field]);
  assert.deepEqual(info.series, [...model.info.series, 'new']);
});

test('an update refuses a wrong option, a lost covariate and rows of another step', async () => {
  const model = await fit(tableOf(['a', 'flag']), { horizon: 3, covariates: ['flag'], training });
  await assert.rejects(model.update(tableOf(['a', 'flag']), { horizn: 4 }), failure('invalid-option', 'horizn'));
  await assert.rejects(model.update(tableOf(['a'])), failure('missing-column', '"flag"'));
  await assert.rejects(
    model.update({ ...tableOf(['a', 'flag']), time: waves({ rows: 100 }).time }),
    failure('frequency-mismatch'),
  );
});

test("a model's backtest scores the rows after its training, as a fresh backtest does", async () => {
  const table = waves({ rows: 132 });
  const options = { horizon: 6, covariates: ['s2'], samples: 20, training };
  const model = await fit(firstRows(table, 120), options);
  const [own, fresh] = [
    await model.backtest(table, { samples: 20 }),
    await backtest(table, { ...options, windows: 2 }),
  ];
  const figures = (scores) => [scores.crps, scores.bias, scores.seasonalNaive.crps, scores.seasonalNaive.season];
  assertClose(figures(own), figures(fresh), 1e-9);
  assert.deepEqual([own.windows.length, note(own, 'trained-on-windows')], [2, undefined]);
  assert.ok(note(await model.backtest(table, { windows: 3 }), 'trained-on-windows'));
  await assert.rejects(model.backtest(tableOf(['s0', 's1', 's2'])), failure('frequency-mismatch'));
});
