// Every model that a release has saved must open and forecast as it did in this one.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { loadModel, splitFuture } from 'scoregrad-wasm';
import { NEEDS_BURN } from '../support/burn.mjs';
import { ROOT } from '../support/folders.mjs';

const FIXTURES = `${ROOT}tests/fixtures`;
// The fixtures' paths scatter by about 1, so this leaves room for rounding alone.
const TOLERANCE = 0.005;

const readJson = (path) => JSON.parse(readFileSync(`${FIXTURES}/${path}`, 'utf8'));
const files = readdirSync(FIXTURES, { recursive: true }).filter((path) => path.endsWith('.safetensors'));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const needs = (name) => (['default', 'calendar'].includes(name) ? {} : NEEDS_BURN);

async function open(file) {
  const saved = readJson(file.replace(/safetensors$/, 'json'));
  const { history, future } = splitFuture(readJson(file.replace(/[^/]+$/, 'table.json')), saved.info.covariates);
  const model = await loadModel(readFileSync(`${FIXTURES}/${file}`));
  for (const [field, value] of Object.entries(saved.info)) assert.deepEqual(model.info[field], value);
  return { saved, forecast: (options) => model.forecast(history, { ...saved.options, ...options, future }) };
}

test('all the released models are there', () => {
  assert.deepEqual(
    ['v1/', 'v2/', 'v3/'].map((folder) => files.filter((path) => path.startsWith(folder)).length),
    [6, 7, 7],
  );
});

// An older model keeps its weights, but its history is read by today's method, so single paths differ.
// These bands are from the last code that wrote each version.
for (const version of ['v1', 'v2']) {
  const { levels, models } = readJson(`${version}-bands.json`);
  for (const [name, bands] of Object.entries(models)) {
    test(`${version}/${name} gives its old bands, within 5% of their width on average`, needs(name), async () => {
      const { forecast } = await open(`${version}/${name}.safetensors`);
      const result = await forecast({ samples: name === 'paper' ? { v1: 1000, v2: 400 }[version] : 4000 });
      assert.deepEqual(result.series, Object.keys(bands));
      const moves = Object.entries(bands).map(([series, old]) => {
        const gaps = levels.flatMap((level, at) =>
          Array.from(result.quantile(level, series), (value, step) => {
            const gap = Math.abs(value - old[at][step]);
            return gap < TOLERANCE ? 0 : gap / (old.at(-1)[step] - old[0][step]);
          }),
        );
        return mean(gaps);
      });
      const shown = result.series.map((series, at) => `${series} ${moves[at].toFixed(3)}`).join(', ');
      assert.ok(mean(moves) <= 0.05 && Math.max(...moves) <= 0.15, shown);
    });
  }
}

for (const file of files.filter((path) => path.startsWith('v3/'))) {
  test(`${file} forecasts as it did when it was saved`, needs(basename(file, '.safetensors')), async () => {
    const { saved, forecast } = await open(file);
    const { paths } = await forecast();
    assert.equal(paths.length, saved.paths.length);
    const largestGap = Math.max(...saved.paths.map((value, index) => Math.abs(paths[index] - value)));
    assert.ok(largestGap <= TOLERANCE, `a path value has moved by ${largestGap}`);
  });
}
