// The browser entry in a Chromium that has no WebGPU adapter.
/* global api, tables */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { forecast } from 'scoregrad-wasm';
import { NEEDS_BURN } from '../support/burn.mjs';
import { launchChromium } from '../support/chromium.mjs';
import { scratchFolder } from '../support/folders.mjs';
import { DIST, openPackagePage } from '../support/package-page.mjs';
import { serve } from '../support/server.mjs';
import { waves } from '../support/tables.mjs';

const browser = await launchChromium();
after(() => browser.close());

const QUICK = { horizon: 6, samples: 5, training: { steps: 10 } };
const table = waves();
const plain = {
  time: [...table.time],
  columns: table.columns.map(({ name, values }) => ({ name, values: [...values] })),
};
const inNode = [...(await forecast(table, QUICK)).paths];

async function open(t, options) {
  const opened = await openPackagePage(browser, options);
  t.after(opened.close);
  return opened;
}

/** The paths, or the error's code and message. */
function outcome(page, options) {
  return page.evaluate(
    (args) =>
      api.forecast(...args).then(
        ({ paths }) => [...paths],
        (error) => `${error instanceof api.ScoreGradError && error.code}: ${error.message}`,
      ),
    [plain, { ...QUICK, ...options }],
  );
}

test("importing fetches nothing and starts no worker; a forecast then equals Node's", async (t) => {
  const { page, server } = await open(t);
  const assets = () => [...new Set(server.requests.filter((path) => path.startsWith('/assets/')))].sort();
  assert.deepEqual([assets(), page.workers()], [[], []]);
  assert.deepEqual(await outcome(page), inNode);
  assert.deepEqual(assets(), ['/assets/core.wasm', '/assets/cpu-worker.js']);
});

test('a default forecast from arrays fetches at most 0.7 MB gzipped, JavaScript included', async (t) => {
  const { page, server } = await open(t);
  assert.equal((await outcome(page, { training: undefined, samples: undefined })).length, 100 * 6 * 3);
  const fetched = [...new Set(server.requests)].filter((path) => path === '/index.js' || path.startsWith('/assets/'));
  const bytes = fetched.reduce((sum, path) => sum + gzipSync(readFileSync(DIST + path)).length, 0);
  assert.ok(fetched.length >= 3 && bytes <= 700_000, `${fetched}: ${bytes} bytes`);
});

for (const [name, call, options] of [
  ['reader.wasm', () => api.readTable('sales\n1\n2\n3')],
  ['cpu.wasm', () => api.fit(tables.waves(), { horizon: 2, encoder: 'gru', training: { steps: 1 } }), NEEDS_BURN],
]) {
  test(
    `${name} is fetched when first needed, and again after a failure that spares other calls`,
    options,
    async (t) => {
      const { page, server } = await open(t);
      const code = () => page.evaluate(`(${call})().then(() => 'done', ({ code }) => code)`);
      server.files[`assets/${name}`] = null;
      assert.equal(await code(), 'load-failed');
      assert.deepEqual(await outcome(page), inNode);
      delete server.files[`assets/${name}`];
      assert.deepEqual([await code(), await code()], ['done', 'done']);
      const modules = server.requests.filter((path) => path.endsWith('.wasm'));
      assert.deepEqual(modules, [`/assets/${name}`, '/assets/core.wasm', `/assets/${name}`]);
    },
  );
}

test('the limit on workers holds across modules, for idle workers too', async (t) => {
  const { page } = await open(t);
  const most = await page.evaluate(async (options) => {
    const alive = new Set();
    let most = 0;
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        most = Math.max(most, alive.add(super(...args)).size);
      }
      terminate() {
        alive.delete(this);
        super.terminate();
      }
    };
    api.configure({ workers: 2 });
    const read = () => api.readTable(tables.csvOf(tables.waves()));
    await api.forecast(await read(), options);
    await Promise.all([read(), read(), api.forecast(tables.waves(), options), read()]);
    return most;
  }, QUICK);
  assert.equal(most, 2);
});

test('without WebGPU, auto uses the CPU and webgpu rejects, and neither fetches the WebGPU module', async (t) => {
  const { page, server } = await open(t);
  assert.equal(
    await page.evaluate(
      async (options) => (await api.forecast(tables.waves(), { ...options, device: 'auto' })).device,
      QUICK,
    ),
    'cpu',
  );
  assert.match(await outcome(page, { device: 'webgpu' }), /^webgpu-unavailable: /);
  assert.deepEqual(
    server.requests.filter((path) => path.includes('webgpu')),
    [],
  );
});

test('abort ends the worker, and the next call needs no second download', async (t) => {
  const { page, server } = await open(t);
  const ended = page.waitForEvent('worker').then((worker) => new Promise((closed) => worker.once('close', closed)));
  const reason = await page.evaluate(() => {
    const controller = new AbortController();
    const options = {
      horizon: 6,
      training: { steps: 1_000_000 },
      signal: controller.signal,
      onProgress: () => controller.abort(),
    };
    return api.fit(tables.waves(), options).catch((error) => error.name);
  });
  assert.equal(reason, 'AbortError');
  await ended;
  assert.deepEqual(await outcome(page), inNode);
  assert.equal(server.requests.filter((path) => path.endsWith('core.wasm')).length, 1);
});

test('a worker that is ended without a word rejects its call, and the next call works', async (t) => {
  const { page } = await open(t);
  const code = await page.evaluate(() => {
    let latest;
    globalThis.Worker = class extends Worker {
      constructor(...args) {
        latest = super(...args);
      }
    };
    const options = {
      horizon: 6,
      training: { steps: 1_000_000 },
      onProgress: () => latest.terminate(),
    };
    return api.fit(tables.waves(), options).catch((error) => error.code);
  });
  assert.equal(code, 'worker-died');
  assert.deepEqual(await outcome(page), inNode);
});

test("a trap outside any call's promise rejects the call, and the next call works", async (t) => {
  const trap = () =>
    addEventListener('message', ({ data }) => {
      if (data.args?.[1]?.seed === 13) throw new WebAssembly.RuntimeError('memory access out of bounds');
    });
  const { page } = await open(t, { preludes: { 'cpu-worker.js': trap } });
  assert.match(await outcome(page, { seed: 13 }), /^internal: .*out of bounds/);
  assert.deepEqual(await outcome(page), inNode);
});

test('a missing or wrong asset is named, and is fetched again by the next call', async (t) => {
  const { page, server } = await open(t);
  for (const [name, served] of [
    ['core.wasm', null],
    ['core.wasm', '<!doctype html>'],
    ['cpu-worker.js', null],
    ['cpu-worker.js', '<!doctype html>'],
  ]) {
    server.files[`assets/${name}`] = served;
    assert.match(await outcome(page), new RegExp(`^load-failed: .*${name}`));
    delete server.files[`assets/${name}`];
  }
  assert.deepEqual(await outcome(page), inNode);
});

test('a policy that forbids workers or wasm gives an error, not a hang', async (t) => {
  for (const policy of ["worker-src 'none'", "script-src 'self'"]) {
    const { page } = await open(t, { headers: { 'content-security-policy': policy } });
    assert.match(await outcome(page), /^load-failed: .*Content.Security.[Pp]olicy/);
  }
});

test('the assets can be on another origin', async (t) => {
  const host = await serve(`${DIST}assets`, { base: '/v1/', headers: { 'access-control-allow-origin': '*' } });
  t.after(host.close);
  const { page, server } = await open(t);
  await page.evaluate((assetsUrl) => api.configure({ assetsUrl }), `${host.origin}/v1`);
  assert.deepEqual(await outcome(page), inNode);
  assert.deepEqual(
    server.requests.filter((path) => path.startsWith('/assets/')),
    [],
  );
});

test('with inline assets it reads and forecasts from file://', NEEDS_BURN, async (t) => {
  const bundle = buildSync({
    entryPoints: [`${DIST}index.js`],
    bundle: true,
    globalName: 'api',
    write: false,
    logLevel: 'error',
  });
  const folder = scratchFolder({ 'index.html': `<!doctype html><script>${bundle.outputFiles[0].text}</script>` });
  const page = await browser.newPage();
  t.after(() => page.close());
  await page.goto(pathToFileURL(`${folder}/index.html`).href);
  await page.evaluate(
    ([worker, base64]) =>
      api.configure({ inline: { worker, wasm: Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)) } }),
    [readFileSync(`${DIST}assets/cpu-worker.js`, 'utf8'), readFileSync(`${DIST}assets/cpu.wasm`, 'base64')],
  );
  assert.equal(await page.evaluate(async () => (await api.readTable('sales\n1\n2\n3')).time.length), 3);
  assert.deepEqual(await outcome(page), inNode);
});
