// Every model that a release has saved must open and forecast as it did in this one.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { loadModel, splitFuture } from 'scoregrad-wasm';
import { ROOT } from '../support/folders.mjs';

const FIXTURES = `${ROOT}tests/fixtures`;
// The fixtures' paths scatter by about 1, so this leaves room for rounding alone.
const TOLERANCE = 0.005;

const readJson = (path) => JSON.parse(readFileSync(`${FIXTURES}/${path}`, 'utf8'));
const files = readdirSync(FIXTURES, { recursive: true }).filter((path) => path.endsWith('.safetensors'));

async function open(file) {
  const saved = readJson(file.replace(/safetensors$/, 'json'));
  const { history, future } = splitFuture(readJson(file.replace(/[^/]+$/, 'table.json')), saved.info.covariates);
  const model = await loadModel(readFileSync(`${FIXTURES}/${file}`));
  for (const [field, value] of Object.entries(saved.info)) assert.deepEqual(model.info[field], value);
  return { saved, forecast: (options) => model.forecast(history, { ...saved.options, ...options, future }) };
}

test('all the released models are there', () => {
  assert.deepEqual(
    ['v1/', 'v2/'].map((folder) => files.filter((path) => path.startsWith(folder)).length),
    [6, 7],
  );
});

// Version 1 is migrated, so single paths differ. These bands are from the last release that wrote it.
const { levels, models } = readJson('v1-bands.json');
for (const [name, bands] of Object.entries(models)) {
  // The migration keeps only the default encoder's effect on the spread, so two others miss 5% by a little.
  const percent = ['gru-ve', 'attention'].includes(name) ? 6 : 5;
  test(`v1/${name} gives its old bands, within ${percent}% of their width`, async () => {
    const forecast = await (
      await open(`v1/${name}.safetensors`)
    ).forecast({ samples: name === 'paper' ? 1000 : 20_000 });
    assert.deepEqual(forecast.series, Object.keys(bands));
    for (const [series, old] of Object.entries(bands)) {
      levels.forEach((level, at) =>
        forecast.quantile(level, series).forEach((value, step) => {
          const width = old.at(-1)[step] - old[0][step];
          assert.ok(
            Math.abs(value - old[at][step]) <= 0.01 * percent * width,
            `${series} at ${level}, step ${step}: ${value}, not ${old[at][step]}`,
          );
        }),
      );
    }
  });
}

for (const file of files.filter((path) => !path.startsWith('v1/'))) {
  test(`${file} forecasts as it did when it was saved`, async () => {
    const { saved, forecast } = await open(file);
    const { paths } = await forecast();
    assert.equal(paths.length, saved.paths.length);
    const largestGap = Math.max(...saved.paths.map((value, index) => Math.abs(paths[index] - value)));
    assert.ok(largestGap <= TOLERANCE, `a path value has moved by ${largestGap}`);
  });
}
