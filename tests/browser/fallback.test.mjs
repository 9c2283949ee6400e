// Which device `auto` picks, and what happens when the GPU fails.
/* global api, tables */
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { launchChromium } from '../support/chromium.mjs';
import { openPackagePage } from '../support/package-page.mjs';

const browser = await launchChromium({ webgpu: true });
after(() => browser.close());

// Just over the size at which `auto` times the devices, for one worker.
const LARGE = { samples: 20, sampler: { steps: 750, corrector: 'annealed-langevin' } };

/** A page with a trained model, whose adapter claims to be hardware or software. */
async function open(t, adapter, options) {
  const { page, server, close } = await openPackagePage(browser, options);
  t.after(close);
  await page.evaluate(async (software) => {
    Object.defineProperty(GPUAdapterInfo.prototype, 'isFallbackAdapter', { get: () => software });
    api.configure({ workers: 1 });
    globalThis.table = tables.waves({ rows: 120, series: 50 });
    globalThis.model = await api.fit(globalThis.table, { horizon: 24, training: { steps: 2 } });
  }, adapter === 'software');

  /** With `untilStarted`, it gives the device that starts to sample, and does not wait for the end. */
  const forecast = (settings, untilStarted = false) =>
    page.evaluate(
      ([given, stops]) => {
        const controller = new AbortController();
        const onProgress = ({ device }) => stops && controller.abort({ code: device });
        return globalThis.model.forecast(globalThis.table, { ...given, onProgress, signal: controller.signal }).then(
          ({ device, notes, paths }) => ({
            device,
            fellBack: notes.some(({ code }) => code === 'webgpu-fallback'),
            last: paths.at(-1),
          }),
          ({ code }) => code,
        );
      },
      [settings, untilStarted],
    );
  const gpuRequests = () => server.requests.filter((path) => path.includes('webgpu')).length;
  return { forecast, gpuRequests };
}

/** A prelude that destroys the device as soon as work is sent to it, unless the seed is 1. */
function loseDevice() {
  let seed;
  addEventListener('message', ({ data }) => (seed = data.args?.[3]?.seed));
  const { createCommandEncoder } = GPUDevice.prototype;
  GPUDevice.prototype.createCommandEncoder = function (...args) {
    if (seed !== 1) this.destroy();
    return createCommandEncoder.apply(this, args);
  };
}

/** Stands in for the GPU worker, so that its speed and its faults are known. `answer` gets each call. */
function fakeGpuWorker(answer) {
  const source = `
    const answer = ${answer};
    postMessage({ kind: 'greeting', locked: false });
    onmessage = ({ data }) => {
      if (data.kind !== 'call') return;
      const { steps } = data.args[3].sampler;
      postMessage({ kind: 'progress', progress: { stage: 'sample', done: 0, total: 1 } });
      answer(steps > 100, (reply) => postMessage(reply));
    };`;
  return { files: { 'assets/webgpu-worker.js': source, 'assets/webgpu.wasm': Buffer.from('\0asm\x01\0\0\0') } };
}

const instantThenDiverging = (isWholeJob, reply) =>
  reply(isWholeJob ? { kind: 'error', fault: { code: 'diverged', message: 'NaN.' } } : { kind: 'result', value: {} });

test('auto never picks a software adapter', async (t) => {
  const { forecast, gpuRequests } = await open(t, 'software');
  assert.deepEqual([await forecast(LARGE, true), gpuRequests()], ['cpu', 0]);
});

test('auto times only a long job, keeps a slower GPU out, and remembers that', async (t) => {
  const { forecast, gpuRequests } = await open(
    t,
    'hardware',
    fakeGpuWorker(() => {}),
  );
  assert.deepEqual([(await forecast({})).device, gpuRequests()], ['cpu', 0]);
  assert.equal(await forecast(LARGE, true), 'cpu');
  const afterTiming = gpuRequests();
  assert.ok(afterTiming > 0);
  assert.deepEqual([await forecast(LARGE, true), gpuRequests()], ['cpu', afterTiming]);
});

test('auto takes a faster GPU, and tries a job that diverges there again on the CPU', async (t) => {
  const { forecast } = await open(t, 'hardware', fakeGpuWorker(instantThenDiverging));
  assert.equal(await forecast(LARGE, true), 'webgpu');
  const { device, fellBack } = await forecast(LARGE);
  assert.deepEqual([device, fellBack], ['cpu', true]);
  assert.equal(await forecast({ ...LARGE, device: 'webgpu' }), 'diverged');
});

test('when the GPU is lost, webgpu rejects, and the next call works', async (t) => {
  const { forecast } = await open(t, 'hardware', { preludes: { 'webgpu-worker.js': loseDevice } });
  assert.equal(await forecast({ device: 'webgpu', samples: 1 }), 'webgpu-failed');
  assert.equal((await forecast({ device: 'webgpu', samples: 1, seed: 1 })).device, 'webgpu');
});

test('when the GPU is lost, auto finishes on the CPU with a note', async (t) => {
  const lost = (_, reply) => reply({ kind: 'fatal', fault: { code: 'webgpu-failed', message: 'The GPU was lost.' } });
  const { forecast } = await open(t, 'hardware', fakeGpuWorker(lost));
  assert.deepEqual(await forecast(LARGE), { ...(await forecast({ ...LARGE, device: 'cpu' })), fellBack: true });
});

test('when the WebGPU module is not hosted, auto finishes on the CPU and webgpu rejects', async (t) => {
  const { forecast } = await open(t, 'hardware', {
    files: { 'assets/webgpu.wasm': null, 'assets/webgpu-worker.js': null },
  });
  const { device, fellBack } = await forecast(LARGE);
  assert.deepEqual([device, fellBack], ['cpu', true]);
  assert.equal(await forecast({ device: 'webgpu' }), 'webgpu-unavailable');
});
