// A forecast survives JSON, and every one that a release has saved must open in this one.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { restoreForecast } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { ROOT } from '../support/folders.mjs';
import { knownPaths } from '../support/known-paths.mjs';

const FIXTURES = `${ROOT}tests/fixtures/forecasts/v1/`;
const accounts = [
  { name: '__proto__', keys: { store: '007', région: '北' }, measure: 'units', unit: '€', aggregate: 'last' },
  { name: 'all', totalOf: ['__proto__'], additive: false },
];
const result = await knownPaths(accounts, { horizon: 20, samples: 200 }, () => 0);
const fieldsOf = (forecast) => Object.entries(forecast).filter(([, value]) => typeof value !== 'function');

test('a restored forecast is the same, in as few bytes as its values allow', () => {
  for (const [value, bytes] of [
    [255, 1],
    [-256, 2],
    [2 ** 24 + 1, 4],
    [0.5, 4],
    [0.1, 8],
    [1e300, 8],
  ]) {
    result.paths[7001] = value;
    const text = JSON.stringify(result);
    assert.deepEqual(fieldsOf(restoreForecast(text)), fieldsOf(result));
    assert.equal(Buffer.from(JSON.parse(text).paths, 'base64').length, bytes * result.paths.length);
  }
  const derived = result.groupBy(['store']).resample('P1W');
  assert.equal(JSON.stringify(restoreForecast(JSON.parse(JSON.stringify(derived)))), JSON.stringify(derived));
});

test('fields in another order, and fields of your own, do no harm', () => {
  const reversed = (_, value) =>
    value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
  const stored = { ...JSON.parse(JSON.stringify(result), reversed), id: 4 };
  assert.deepEqual(restoreForecast(stored).paths, result.paths);
});

test('a foreign, damaged or newer file is refused as such', () => {
  const saved = JSON.parse(JSON.stringify(result));
  const refused = (json, ...expected) => assert.throws(() => restoreForecast(json), failure(...expected));
  for (const foreign of [undefined, null, 'time,series', [], { time: [] }])
    refused(foreign, 'invalid-forecast', 'not a saved');
  refused({ ...saved, version: 2, paths: {} }, 'newer-forecast', 'version 2');
  refused(JSON.stringify(saved).slice(0, -50), 'invalid-forecast', 'damaged');
  const changes = [
    { paths: saved.paths.slice(8) },
    { paths: `B${saved.paths.slice(1)}` },
    { paths: '%' },
    { samples: 100 },
    { time: saved.time.toReversed() },
  ];
  for (const change of changes) refused({ ...saved, ...change }, 'invalid-forecast', 'damaged');
  for (const field of Object.keys(saved).slice(1))
    refused({ ...saved, [field]: undefined }, 'invalid-forecast', 'damaged');
});

test('version 1 opens whole', () => {
  const names = readdirSync(FIXTURES).filter((name) => !name.endsWith('.expected.json'));
  assert.equal(names.length, 3);
  for (const name of names) {
    const saved = JSON.parse(readFileSync(FIXTURES + name, 'utf8'));
    const { paths, rows } = JSON.parse(readFileSync(FIXTURES + name.replace('.json', '.expected.json'), 'utf8'));
    const restored = restoreForecast(saved);
    assert.deepEqual([[...restored.paths], restored.toRows()], [paths, rows]);
    for (const field of ['frequency', 'timeZone', 'fiscalYearStart', 'columns', 'totals', 'samples', 'device', 'notes'])
      assert.deepEqual(restored[field], saved[field], `${name}: ${field}`);
    assert.equal(restored.toJSON().resampledFrom, saved.resampledFrom);
  }
});
