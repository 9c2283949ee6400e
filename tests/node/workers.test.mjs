import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, configure } from 'scoregrad-wasm';
import { waves } from '../support/tables.mjs';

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
