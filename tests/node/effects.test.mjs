import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fit, splitFuture } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { HOUR, START } from '../support/tables.mjs';

const rows = Array.from({ length: 143 }, (_, row) => row);
const isCut = (item, row) => (row < 140 ? (row * row + item) % 17 < 2 : item === 0);
const table = {
  time: rows.map((row) => START + row * 24 * HOUR),
  columns: [0, 1].flatMap((item) => [
    {
      name: `item ${item} / sales`,
      values: rows.map((row) => (row < 140 ? (isCut(item, row) ? 200 : 100) + Math.sin(row * row + item) : NaN)),
    },
    { name: `item ${item} / price`, values: rows.map((row) => (isCut(item, row) ? 4 : 5)) },
  ]),
};
const { history, future } = splitFuture(table, ['price']);
const model = await fit(history, { horizon: 3, targets: ['sales'], covariates: ['price'] });

test("a short name stands for every item's column", () => {
  assert.deepEqual([history.time.length, future.time.length], [140, 3]);
  assert.deepEqual(model.info.series, ['item 0 / sales', 'item 1 / sales']);
  assert.deepEqual(model.info.covariates, ['item 0 / price', 'item 1 / price']);
  assert.throws(() => splitFuture(table, ['rice']), failure('invalid-option', 'rice'));
});

test('explain gives parts that add up to the median, with each price under its own item', async () => {
  const options = { future, samples: 60, seed: 4 };
  const [forecast, { time, series }] = await Promise.all([
    model.forecast(history, options),
    model.explain(history, options),
  ]);
  assert.deepEqual(time, forecast.time);
  assert.equal(series.length, 2);
  for (const [item, { name, parts }] of series.entries()) {
    const prices = parts.filter((part) => part.name.endsWith('price'));
    assert.deepEqual(
      prices.map((part) => part.name),
      [`item ${item} / price`],
    );
    assert.ok(prices[0].values instanceof Float64Array);
    assert.ok(Math.abs(prices[0].values[0] - (item === 0 ? 100 : 0)) < 3, `${name}: ${prices[0].values}`);
    forecast.quantile(0.5, name).forEach((median, step) => {
      assert.ok(Math.abs(parts.reduce((sum, { values }) => sum + values[step], 0) - median) < 1e-6);
    });
  }
});

test('explain refuses what forecast refuses', async () => {
  await assert.rejects(model.explain(history), failure('missing-future', 'item 0 / price'));
  await assert.rejects(model.explain(history, { future, samples: 0 }), failure('invalid-option', 'samples'));
});
