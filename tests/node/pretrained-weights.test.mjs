// Fetching, keeping and checking the pretrained weights, and all that can go wrong with that.
import assert from 'node:assert/strict';
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { configure, fit, forecast, pretrainedCost } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { testWithBurn as test } from '../support/burn.mjs';
import { scratchFolder } from '../support/folders.mjs';
import { waveError, waves } from '../support/tables.mjs';
import { serveWeights, standIn, TINY, TINY_BYTES, TINY_PATH, withLastByteChanged } from '../support/weights.mjs';

standIn(TINY);
const scratch = scratchFolder();
const emptyFolder = () => mkdtempSync(join(scratch, 'case-'));
const table = waves({ rows: 96, series: 1 });
const train = (control) => fit(table, { horizon: 2, training: { steps: 1 }, pretrained: 'chronos-2', ...control });
const assertDefaultWorks = async () => assert.ok(waveError(await forecast(table, { horizon: 2 })) < 3);

/** An empty cache, and a server that the package is pointed at. */
async function afresh(t, faults) {
  process.env.XDG_CACHE_HOME = emptyFolder();
  const server = await serveWeights(t, faults);
  configure({ weights: server.url });
  const starts = () => server.requests.map(({ from }) => from);
  return { ...server, starts, kept: join(process.env.XDG_CACHE_HOME, 'scoregrad', `${TINY.sha256}.safetensors`) };
}

test('they are fetched once, with progress, and then serve with no connection', async (t) => {
  const { url, requests, close, kept } = await afresh(t);
  const done = [];
  await train({ onProgress: (progress) => progress.stage === 'download' && done.push(progress.done) });
  assert.deepEqual([done[0], done.at(-1)], [0, TINY.size]);
  assert.deepEqual(
    requests.map(({ method, url }) => `${method} ${url}`),
    ['GET /weights/model.safetensors'],
  );
  assert.deepEqual(readFileSync(kept), TINY_BYTES);

  close();
  configure({ weights: url });
  assert.equal((await pretrainedCost(table, { horizon: 2 })).download, 0);
  assert.equal((await train()).info.pretrained.sha256, TINY.sha256);
});

test('a broken download goes on where it stopped, within a call and in the next', async (t) => {
  const busy = { status: 503 };
  const { starts, kept } = await afresh(t, [{ breaksAfter: 50_000 }, busy, { breaksAfter: 20_000 }, busy, busy, busy]);
  await assert.rejects(train(), failure('weights-unavailable', 'HTTP 503', 'goes on from there'));
  assert.equal((await pretrainedCost(table, { horizon: 2 })).download, TINY.size - 70_000);
  await train();
  assert.deepEqual(starts(), [0, 50_000, 50_000, 70_000, 70_000, 70_000, 70_000]);
  assert.deepEqual(readFileSync(kept), TINY_BYTES);
});

test('a server that ignores ranges is read from the start', async (t) => {
  const { kept } = await afresh(t, [{ breaksAfter: 50_000 }, { ignoresRange: true }]);
  await train();
  assert.deepEqual(readFileSync(kept), TINY_BYTES);
});

test('cancelling closes the connection and keeps what has come', async (t) => {
  const { requests, starts, kept } = await afresh(t, [{ hangsAfter: 10_000 }]);
  const controller = new AbortController();
  const onProgress = ({ stage, done }) => stage === 'download' && done > 0 && controller.abort('enough');
  await assert.rejects(train({ signal: controller.signal, onProgress }), (reason) => reason === 'enough');
  while (requests[0].isOpen || !existsSync(kept) || readFileSync(kept).length === 0) await sleep(20);
  const { length } = readFileSync(kept);
  await train();
  assert.deepEqual(starts(), [0, length]);
});

for (const [name, fault, code, words] of [
  ['missing', { status: 404 }, 'weights-unavailable', 'HTTP 404'],
  ['truncated', { body: TINY_BYTES.subarray(0, 9000) }, 'invalid-weights', 'cut short'],
  ['longer', { body: Buffer.concat([TINY_BYTES, Buffer.alloc(1)]) }, 'invalid-weights', 'more than'],
  ['altered', { body: withLastByteChanged(TINY_BYTES) }, 'invalid-weights', 'SHA-256'],
]) {
  test(`a download that is ${name} is refused and not kept, and the next one works`, async (t) => {
    const { starts, kept } = await afresh(t, [fault]);
    await assert.rejects(train(), failure(code, words));
    assert.ok(!existsSync(kept));
    await assertDefaultWorks();
    await train();
    assert.deepEqual(starts(), [0, 0]);
  });

  test(`a chosen file that is ${name} is refused and left as it is`, async () => {
    const path = join(emptyFolder(), 'model.safetensors');
    if (fault.body) writeFileSync(path, fault.body);
    configure({ weights: path });
    await assert.rejects(train(), failure(code, fault.body ? words : path));
    assert.equal(existsSync(path), fault.body !== undefined);
  });
}

test('a kept copy that has been damaged is found out, and fetched again', async (t) => {
  const { url, kept } = await afresh(t);
  await train();
  writeFileSync(kept, withLastByteChanged(TINY_BYTES));
  configure({ weights: url });
  await assert.rejects(train(), failure('invalid-weights', 'starts afresh'));
  await train();
  assert.deepEqual(readFileSync(kept), TINY_BYTES);
});

test('a full disk is named as the cause', async (t) => {
  const { kept } = await afresh(t);
  const file = await open(TINY_PATH);
  t.after(() => file.close());
  const full = Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  t.mock.method(Object.getPrototypeOf(file), 'write', () => Promise.reject(full));
  await assert.rejects(train(), failure('storage-failed', kept, 'no room'));
  await assertDefaultWorks();
});

test('weights that do not fit in memory say so', async (t) => {
  const bytes = 400_000_000;
  const header = Buffer.from(JSON.stringify({ all: { dtype: 'F32', shape: [bytes / 4], data_offsets: [0, bytes] } }));
  const length = Buffer.alloc(8);
  length.writeUInt32LE(header.length);
  const [start, size] = [new Blob([length, header]), 8 + header.length + bytes];
  standIn({ ...TINY, size });
  setFlagsFromString('--wasm-max-mem-pages=4096'); // 256 MiB
  t.after(() => setFlagsFromString('--wasm-max-mem-pages=65536'));
  t.after(() => standIn(TINY));
  // It claims a size that the engine cannot hold, and only its header is ever read.
  configure({ weights: Object.defineProperty(start, 'size', { value: size }) });
  await assert.rejects(train(), failure('out-of-memory', '401 MB of weights'));
  await assertDefaultWorks();
});
