import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, configure, detectAnomalies, fit } from 'scoregrad-wasm';
import { NEEDS_BURN } from '../support/burn.mjs';
import { linkedWaves, waves } from '../support/tables.mjs';

const QUICK = { horizon: 6, training: { steps: 60 } };
const saved = async (table, options) => (await fit(table, { ...QUICK, ...options })).save();

/** A follower, and columns that give a worker nothing to learn from. */
function awkward() {
  const table = waves({ rows: 400, series: 5 });
  const [leader, follower, constant, young, sparse] = table.columns.map(({ values }) => values);
  const walk = waves({ rows: 400, series: 1, seed: 7 }).columns[0].values.map((value) => (value * 1000) % 7);
  leader.set(walk);
  follower.forEach((value, row) => (follower[row] = 0.01 * value + 3 * (walk[row - 2] ?? 0)));
  constant.fill(4);
  young.fill(NaN, 0, -3);
  sparse.forEach((value, row) => (sparse[row] = walk[row] > 5 ? Math.round(value / 40) : 0));
  return table;
}

for (const [name, table, options] of [
  ['one series', waves({ series: 1 })],
  ['forty linked series', linkedWaves()],
  ['a follower, a constant and a new series', awkward()],
  ['a covariate and a GRU', waves(), { covariates: ['s2'], encoder: 'gru', training: { steps: 5 } }],
]) {
  test(`a model of ${name} is the same for any number of workers`, options?.encoder ? NEEDS_BURN : {}, async (t) => {
    t.after(() => configure());
    configure({ workers: 1 });
    const alone = await saved(table, options);
    for (const workers of [2, 3, 8]) {
      configure({ workers });
      assert.deepEqual(await saved(table, options), alone, `${workers} workers`);
    }
  });
}

test('a team finds a lead, and reports the same losses as one worker', async (t) => {
  t.after(() => configure());
  const run = async (workers) => {
    configure({ workers });
    const reports = [];
    const { info } = await fit(awkward(), { ...QUICK, onProgress: (progress) => reports.push(progress) });
    return { leads: info.leads, losses: reports.filter(({ loss }) => loss !== undefined) };
  };
  const [one, three] = [await run(1), await run(3)];
  assert.ok(one.leads.some(({ leader, follower, lag }) => leader === 's0' && follower === 's1' && lag === 2));
  assert.ok(one.losses.length > 0);
  assert.deepEqual(three, one);
});

test('more fits at once than there are workers all finish, with the same model', async (t) => {
  t.after(() => configure());
  configure({ workers: 3 });
  const [first, ...others] = await Promise.all(Array.from({ length: 5 }, () => saved(waves())));
  others.forEach((bytes) => assert.deepEqual(bytes, first));
});

test('alarms are the same for any number of workers', async (t) => {
  t.after(() => configure());
  const table = waves();
  table.columns[1].values[220] += 40;
  const run = (workers) => (configure({ workers }), detectAnomalies(table, QUICK));
  assert.deepEqual(await run(3), await run(1));
});

test('a backtest is the same for any number of workers, and its progress only rises', async (t) => {
  t.after(() => configure());
  // Enough sampled values for three workers, with the cheapest samplers.
  const options = {
    horizon: 10,
    windows: 5,
    samples: 400,
    training: { steps: 10 },
    sampler: { steps: 1, corrector: 'none' },
    compare: [{ steps: 2, corrector: 'none' }],
  };
  const run = async (workers) => {
    configure({ workers });
    const reports = [];
    const onProgress = ({ stage, done, total }) => stage === 'evaluate' && reports.push([done, total]);
    const { windows, ...scores } = await backtest(waves({ rows: 200, series: 8 }), { ...options, onProgress });
    assert.ok(reports.every(([done], at) => at === 0 || done >= reports[at - 1][0]));
    assert.deepEqual(reports.at(-1), [10, 10]);
    return { result: { scores, windows: windows.map(({ time, paths }) => [time, paths]) }, reports: reports.length };
  };
  const [one, three] = [await run(1), await run(3)];
  assert.deepEqual(three.result, one.result);
  // Each part reports its own end.
  assert.equal(three.reports, one.reports + 2);
});
