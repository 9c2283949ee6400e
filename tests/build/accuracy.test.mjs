// `scripts/bench --suite`, on tasks whose right scores are known.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { shell } from '../support/consumer.mjs';
import { ROOT, scratchFolder } from '../support/folders.mjs';
import { csvOf, waves } from '../support/tables.mjs';

const split = { horizon: 12, windows: 2, season: 24 };
const table = waves({ series: 2 });

function bench(files) {
  const output = shell(`scripts/bench --suite "${scratchFolder(files)}"`, ROOT);
  return (label) => Number(new RegExp(`${label} ([\\d.e-]+)`).exec(output)?.[1]);
}

const assertBetween = (value, low, high) => assert.ok(value > low && value < high, `${value}`);

// The noise has a spread of 1, so the best CRPS is 0.56 and a seasonal change is 1.13. The level is 60.
test('a table is scored against its best peer', () => {
  const figure = bench({
    'tasks.json': JSON.stringify({ tasks: [{ name: 'waves', file: 'waves.csv', ...split }] }),
    'peers.json': JSON.stringify({ waves: { good: { scaledCrps: 0.5 }, bad: { scaledCrps: 9 } } }),
    'data/waves.csv': csvOf(table),
  });
  assertBetween(figure('scaledCrps'), 0.35, 0.8);
  assertBetween(figure('best peer: geometric mean') / figure('scaledCrps'), 1.98, 2.02);
  assertBetween(figure('coverage90'), 0.7, 1.01);
});

test('series of different lengths end together, and are scored against each peer', () => {
  const series = table.columns.map(({ values }, index) => ({
    start: '2024-01-01',
    values: [...values.slice(50 * index)],
  }));
  const figure = bench({
    'scores.json': JSON.stringify({ sets: { waves: { other: { wql: 0.01 } } } }),
    'data/waves.json.gz': gzipSync(JSON.stringify({ frequency: 'PT1H', ...split, series })),
  });
  assertBetween(figure('wql over other'), 0.7, 1.6);
  assertBetween(figure('mase'), 0.5, 1.1);
});
