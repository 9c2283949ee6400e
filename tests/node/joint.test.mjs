// The joint model's options and results, as the package shows them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, fit, futureTimes, loadModel } from 'scoregrad-wasm';

const DAY = 86_400_000;
const ROWS = 200;

let state = 1;
const draw = () => (state = (state * 48271) % 2147483647) / 2147483647;
const column = (value) => Array.from({ length: ROWS }, (_, row) => Math.round(value(row)));
const north = column(() => 100 + 40 * draw());
const south = column(() => 200 + 60 * draw());
const named = { north, south, all: column((row) => north[row] + south[row]) };
named.returns = column((row) => 0.5 * north[Math.max(0, row - 2)] + 3 * draw());
const table = {
  time: column((row) => Date.UTC(2024, 0, 1) + row * DAY),
  columns: Object.entries(named).map(([name, values]) => ({ name, values })),
};
const model = await fit(table, { horizon: 4 });

test('relations and leads are in the notes, and in the info of a model that was saved', async () => {
  const { relations, leads, links } = (await loadModel(await model.save())).info;
  const description = '"all" is the sum of "north", "south"';
  assert.deepEqual(relations, [{ kind: 'sum', series: ['all', 'north', 'south'], description }]);
  assert.deepEqual(
    leads.map(({ leader, follower, lag }) => [leader, follower, lag]),
    [['north', 'returns', 2]],
  );
  assert.deepEqual(links[0].series, ['south', 'all']);
  assert.deepEqual(
    model.notes.map(({ code }) => code),
    ['relation', 'lead'],
  );
  assert.deepEqual((await fit(table, { horizon: 4, relations: false })).info.relations, []);
});

test('sums leave a total column out, unless it is asked for', async () => {
  const forecast = await model.forecast(table);
  const parts = ['north', 'south', 'returns'];
  assert.deepEqual(forecast.totals, ['all']);
  assert.deepEqual(forecast.total().values, forecast.total({ series: parts }).values);
  assert.deepEqual(forecast.sum().paths, forecast.sum(parts).paths);
  assert.deepEqual(forecast.sum(['all']).paths, forecast.sum(['north', 'south']).paths);
  assert.equal(forecast.probability({ above: 600 }), 0);
  assert.equal(forecast.probability({ above: 600, series: forecast.series }), 1);
});

test('every path passes through the given values, and NaN leaves a cell free', async () => {
  const time = await futureTimes(table, { horizon: 4 });
  const given = { time, columns: [{ name: 'north', values: [135, NaN, null, 105] }] };
  const forecast = await model.forecast(table, { given, samples: 60 });
  const [lowest, highest] = [0, 1].map((level) => forecast.quantile(level, 'north'));
  assert.deepEqual([lowest[0], highest[0], lowest[3], highest[3]], [135, 135, 105, 105]);
  assert.ok(highest[1] - lowest[1] > 20 && highest[2] - lowest[2] > 20);
  assert.ok(Math.abs(forecast.quantile(0.5, 'returns')[2] - 69) < 3);

  const stranger = { time, columns: [{ name: 'west', values: [1, 2, 3, 4] }] };
  await assert.rejects(model.forecast(table, { given: stranger }), { code: 'invalid-option', column: 'west' });
  await assert.rejects(backtest(table, { horizon: 4, given }), { code: 'invalid-option', message: /given/ });
});

test('a trace goes from noise to the first step of the forecast', async () => {
  const single = { time: table.time, columns: [{ name: 'level', values: north.map((value) => value + 0.5) }] };
  const [alone, options] = [await fit(single, { horizon: 1 }), { samples: 30, sampler: { predictor: 'exponential' } }];
  const { moves } = await alone.trace(single, { ...options, series: ['level'] });
  assert.deepEqual(
    moves.slice(0, 4).map(({ kind }) => kind),
    ['prior', 'predictor', 'corrector', 'predictor'],
  );
  assert.ok(moves[0].noise > 0.99 && moves.at(-1).noise === 0);
  assert.deepEqual(moves.at(-1).values, (await alone.forecast(single, options)).paths);
  await assert.rejects(alone.trace(single, { series: ['other'] }), { code: 'invalid-option', column: 'other' });
});
