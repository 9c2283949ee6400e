// Every model that a release has saved must open and forecast the same in this one.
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

test('all the version 1 models are there', () => {
  assert.equal(files.filter((path) => path.startsWith('v1/')).length, 6);
});

for (const file of files) {
  test(`${file} forecasts as it did when it was saved`, async () => {
    const expected = readJson(file.replace(/safetensors$/, 'json'));
    const { history, future } = splitFuture(readJson(file.replace(/[^/]+$/, 'table.json')), expected.info.covariates);
    const model = await loadModel(readFileSync(`${FIXTURES}/${file}`));
    for (const [field, value] of Object.entries(expected.info)) assert.deepEqual(model.info[field], value);

    const { paths } = await model.forecast(history, { ...expected.options, future });
    assert.equal(paths.length, expected.paths.length);
    const largestGap = Math.max(...expected.paths.map((value, index) => Math.abs(paths[index] - value)));
    assert.ok(largestGap <= TOLERANCE, `a path value has moved by ${largestGap}`);
  });
}
