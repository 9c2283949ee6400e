// The parts of the page that need no browser: typed numbers, and the store's guards against stale results.
import assert from 'node:assert/strict';
import test from 'node:test';
import { setImmediate as tick } from 'node:timers/promises';
import { build } from 'esbuild';
import { ROOT } from '../support/folders.mjs';

const modules = ['./numbers.ts', './state/core/awaited.ts', './state/core/job.ts', '@preact/signals-core'];
const { outputFiles } = await build({
  stdin: { contents: modules.map((name) => `export * from '${name}';`).join(''), resolveDir: `${ROOT}www/src` },
  bundle: true,
  format: 'esm',
  write: false,
});
const { awaited, createJob, parseNumber, signal } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

test('a typed number is read as it was meant, or refused', () => {
  const everywhere = {
    '3,50': 3.5,
    '3.50': 3.5,
    '1,234.5': 1234.5,
    '1.234,5': 1234.5,
    '1.000.000': 1e6,
    '12,34,567': 1_234_567,
    '0,125': 0.125,
    0.125: 0.125,
    '1 234': 1234,
    '€ −5': -5,
    '1e3': 1000,
  };
  const refused = ['', '-', 'warm', '1,2,3', '1.5.2', '1,23.5', '0x10', 'Infinity', '1e999'];
  for (const locale of ['en-US', 'de-DE']) {
    for (const [text, value] of Object.entries(everywhere)) assert.equal(parseNumber(text, locale), value, text);
    for (const text of refused) assert.ok(Number.isNaN(parseNumber(text, locale)), text);
  }
  assert.deepEqual(
    ['60.700', '60,700'].map((text) => parseNumber(text, 'de-DE')),
    [60_700, 60.7],
  );
  assert.deepEqual(
    ['60.700', '60,700'].map((text) => parseNumber(text, 'en-US')),
    [60.7, 60_700],
  );
});

/** Work that ends when the test says so. */
function heldWork() {
  const calls = [];
  return { calls, work: (input) => new Promise((resolve, reject) => calls.push({ input, resolve, reject })) };
}

test('a slow answer to an earlier input is dropped, and a failure keeps the last good one', async () => {
  const [input, { calls, work }] = [signal({ file: 'a' }), heldWork()];
  const read = awaited(() => input.value, work);
  input.value = { file: 'b' };
  input.value = { file: 'b' };
  assert.equal(calls.length, 2);
  calls[1].resolve('B');
  calls[0].resolve('A');
  await tick();
  assert.deepEqual([read.result.value, read.isPending.value], ['B', false]);

  input.value = { file: 'c' };
  assert.deepEqual([read.result.value, read.isPending.value], [undefined, true]);
  calls[2].reject('unreadable');
  await tick();
  assert.deepEqual([read.error.value, read.lastGood.value], ['unreadable', 'B']);
});

test('a job is outdated exactly while its input differs, and ends with its owner', async () => {
  const [owner, seed, { calls, work }] = [signal('a'), signal(1), heldWork()];
  const job = createJob({ owner, input: () => ({ seed: seed.value }), work });
  void job.run();
  await tick();
  seed.value = 2;
  calls[0].resolve('first');
  await tick();
  assert.deepEqual([job.result.value, job.isOutdated.value], ['first', true]);
  seed.value = 1;
  assert.equal(job.isOutdated.value, false);

  void job.run();
  await tick();
  owner.value = 'b';
  calls[1].resolve('late');
  await tick();
  assert.deepEqual([job.result.value, job.isRunning.value, job.failure.value], [undefined, false, undefined]);
});
