import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { readFileSync } from 'node:fs';
import { afterEach, test } from 'node:test';
import { configure, fit, loadModel, readTable } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { ROOT, scratchFolder, writeFiles } from '../support/folders.mjs';
import { csvOf, waves } from '../support/tables.mjs';

const table = waves();
const QUICK = { horizon: 6, training: { steps: 5 } };
const ENDLESS = { horizon: 6, training: { steps: 1_000_000 } };
const model = await fit(table, QUICK);
const expected = (await model.forecast(table)).paths;
const asset = (name) => readFileSync(`${ROOT}pkg/dist/assets/${name}`);
const assertRecovered = async () => assert.deepEqual((await model.forecast(table)).paths, expected);
afterEach(() => configure());

/** Runs `sabotage(memory, seat)` in any worker that is given the seed 13, just before the engine is called. */
function sabotageWorkers(sabotage, workers) {
  const prelude = `
    import { parentPort as sabotagedPort } from 'node:worker_threads';
    WebAssembly.Instance = class extends WebAssembly.Instance {
      constructor(...args) { super(...args); globalThis.memory = this.exports.memory; }
    };
    sabotagedPort.on('message', ({ args, seat }) => args?.some((arg) => arg?.seed === 13) && (${sabotage})(globalThis.memory, seat));
  `;
  configure({
    workers,
    assetsUrl: scratchFolder({
      'core.wasm': asset('core.wasm'),
      'node-worker.mjs': prelude + asset('node-worker.mjs'),
    }),
  });
}

function panic() {
  console.error('panicked at src/lib.rs:1:1:\nindex out of bounds\n\nStack:\n\nError');
  throw new WebAssembly.RuntimeError('unreachable');
}

for (const [name, sabotage, ...expectation] of [
  ['a panic', panic, 'internal', 'index out of bounds'],
  ['a dead worker', () => process.exit(3), 'worker-died', 'status 3'],
]) {
  test(`${name} rejects every call that it hits, and the calls queued behind them work`, async () => {
    sabotageWorkers(sabotage, 2);
    const doomed = [fit(table, { ...QUICK, seed: 13 }), model.forecast(table, { seed: 13, samples: 20_000 })];
    await Promise.all([...doomed.map((call) => assert.rejects(call, failure(...expectation))), assertRecovered()]);
    await assertRecovered();
  });
}

test('a team that loses one worker fails as a whole, and the next call works', async () => {
  sabotageWorkers((memory, { place }) => place === 2 && process.exit(3), 3);
  await assert.rejects(fit(table, { ...QUICK, seed: 13 }), failure('worker-died', 'status 3'));
  assert.deepEqual(await (await fit(table, QUICK)).save(), await model.save());
});

test('an engine that runs out of memory says so, and the next call works', async () => {
  // Takes the whole 4 GB address space from the allocator, without touching it.
  sabotageWorkers((memory) => memory.grow(65_536 - memory.buffer.byteLength / 65_536), 1);
  await assertRecovered();
  await assert.rejects(fit(waves({ rows: 2000, series: 500 }), { ...QUICK, seed: 13 }), failure('out-of-memory'));
  await assertRecovered();
});

test('a forecast too large to hold is refused before any work', async () => {
  const wide = waves({ series: 120 });
  const trained = await fit(wide, { ...QUICK, horizon: 24 });
  await assert.rejects(
    trained.forecast(wide, { samples: 100_000, onProgress: assert.fail }),
    failure('too-large', 'fewer samples'),
  );
});

test('missing assets are named, and are looked for again by the next call', async () => {
  const folder = scratchFolder();
  configure({ assetsUrl: folder });
  await assert.rejects(readTable('a\n1'), failure('load-failed', folder));
  writeFiles(folder, { 'reader.wasm': asset('reader.wasm') });
  await assert.rejects(readTable('a\n1'), failure('load-failed', 'node-worker.mjs'));
  writeFiles(folder, { 'node-worker.mjs': asset('node-worker.mjs') });
  await assert.rejects(model.forecast(table), failure('load-failed', 'core.wasm'));
  writeFiles(folder, { 'core.wasm': asset('core.wasm') });
  await assertRecovered();
});

test('abort rejects with its reason before the next timer, whether the call is running or queued', async () => {
  configure({ workers: 1 });
  const controller = new AbortController();
  const { signal } = controller;
  const calls = [];
  await new Promise((onProgress) =>
    calls.push(fit(table, { ...ENDLESS, signal, onProgress }), model.forecast(table, { signal })),
  );
  const bystander = assertRecovered();

  controller.abort('enough');
  const outcomes = await Promise.race([Promise.allSettled(calls), new Promise((late) => setTimeout(late, 0, 'late'))]);
  assert.deepEqual(
    outcomes,
    calls.map(() => ({ status: 'rejected', reason: 'enough' })),
  );
  await bystander;
});

test('a signal that is already aborted starts nothing, and a finished call lets go of its signal', async () => {
  const saved = await model.save();
  for (const call of [
    (options) => fit(table, { ...QUICK, ...options }),
    (options) => model.forecast(table, options),
    (options) => loadModel(saved, options),
  ]) {
    await assert.rejects(call({ signal: AbortSignal.abort(), onProgress: assert.fail }), { name: 'AbortError' });
    const { signal } = new AbortController();
    await call({ signal });
    assert.deepEqual(getEventListeners(signal, 'abort'), []);
  }
});

test('an onProgress that throws ends its call', async () => {
  await assert.rejects(
    fit(table, { ...ENDLESS, onProgress: () => assert.fail('oops') }),
    failure('callback-failed', 'oops'),
  );
  await assertRecovered();
});

test('an async onProgress that throws ends its call, in training and in sampling', async () => {
  const onProgress = async () => assert.fail('oops');
  await assert.rejects(fit(table, { ...ENDLESS, onProgress }), failure('callback-failed', 'oops'));
  await assert.rejects(model.forecast(table, { samples: 20_000, onProgress }), failure('callback-failed', 'oops'));
  await assertRecovered();
});

test('many calls on one signal share one listener, and all end with it', async () => {
  const controller = new AbortController();
  const [{ signal }, saved] = [controller, await model.save()];
  const calls = Array.from({ length: 12 }, (_, at) =>
    at % 2
      ? fit(table, { ...ENDLESS, signal })
      : loadModel(saved, { signal }).then(() => fit(table, { ...ENDLESS, signal })),
  );
  await new Promise(setImmediate);
  assert.equal(getEventListeners(signal, 'abort').length, 1);
  controller.abort();
  for (const { reason } of await Promise.allSettled(calls)) assert.equal(reason, signal.reason);
  assert.equal(getEventListeners(signal, 'abort').length, 0);
});

test('concurrent calls on several models do not mix', async () => {
  const tables = [1, 2, 3].map((series) => waves({ series, seed: series }));
  const run = async (own) => (await (await fit(own, QUICK)).forecast(own)).paths;
  const alone = [];
  for (const own of tables) alone.push(await run(own));
  assert.deepEqual(await Promise.all(tables.map(run)), alone);
});

test('a disposed model says so, and a call already under way finishes', async () => {
  const doomed = await loadModel(await model.save());
  const underWay = doomed.forecast(table);
  doomed.dispose();
  doomed.dispose();
  for (const call of ['forecast', 'detectAnomalies', 'save'])
    await assert.rejects(doomed[call](table), failure('disposed'));
  assert.deepEqual((await underWay).paths, expected);
});

test('the caller keeps its arrays, and may change them as soon as a call is made', async () => {
  const [own, saved, csv] = [waves(), await model.save(), new TextEncoder().encode(csvOf(table))];
  const before = structuredClone([own, saved, csv]);
  await Promise.all([fit(own, QUICK), model.forecast(own), loadModel(saved), readTable(csv)]);
  assert.deepEqual([own, saved, csv], before);

  const [pending, loading] = [model.forecast(own), loadModel(saved)];
  own.columns[0].values.fill(0);
  saved.fill(0);
  assert.deepEqual((await pending).paths, expected);
  assert.deepEqual((await (await loading).forecast(table)).paths, expected);
});

test('a process exits by itself after a result, an error and an abort', () => {
  const script = `
    import { fit, readTable } from 'scoregrad-wasm';
    import { waves } from './tests/support/tables.mjs';
    const model = await fit(waves(), ${JSON.stringify(QUICK)});
    await readTable('').catch(() => {});
    await fit(waves(), { ...${JSON.stringify(ENDLESS)}, signal: AbortSignal.timeout(100) }).catch(() => {});
    console.log((await model.forecast(waves())).samples);
    setTimeout(() => process.exit(9), 15_000).unref();
  `;
  const { status, stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  assert.deepEqual({ status, stdout, stderr }, { status: 0, stdout: '100\n', stderr: '' });
});
