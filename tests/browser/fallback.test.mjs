// Which device `auto` picks, and what happens when the GPU fails.
/* global api, tables */
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { launchChromium } from '../support/chromium.mjs';
import { openPackagePage } from '../support/package-page.mjs';

const browser = await launchChromium({ webgpu: true });
after(() => browser.close());

// Just over the size at which `auto` wants the GPU, with the cheapest sampler.
const LARGE = { samples: 3400, sampler: { steps: 1, corrector: 'none' } };

/** A page with a trained model, whose adapter claims to be hardware or software. */
async function open(t, adapter, options) {
  const { page, server, close } = await openPackagePage(browser, options);
  t.after(close);
  await page.evaluate(async (software) => {
    Object.defineProperty(GPUAdapterInfo.prototype, 'isFallbackAdapter', { get: () => software });
    globalThis.table = tables.waves({ rows: 120, series: 50 });
    globalThis.model = await api.fit(globalThis.table, { horizon: 24, training: { steps: 2 } });
  }, adapter === 'software');

  const forecast = (settings) =>
    page.evaluate(
      (given) =>
        globalThis.model.forecast(globalThis.table, given).then(
          ({ device, notes, paths }) => ({
            device,
            fellBack: notes.some(({ code }) => code === 'webgpu-fallback'),
            last: paths.at(-1),
          }),
          ({ code }) => code,
        ),
      settings,
    );
  return { forecast, fetchedGpuModule: () => server.requests.some((path) => path.includes('webgpu')) };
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

test('auto never picks a software adapter', async (t) => {
  const { forecast, fetchedGpuModule } = await open(t, 'software');
  const { device, fellBack } = await forecast(LARGE);
  assert.deepEqual([device, fellBack, fetchedGpuModule()], ['cpu', false, false]);
});

test('auto fetches the WebGPU module only for a large job', async (t) => {
  const { forecast, fetchedGpuModule } = await open(t, 'hardware');
  assert.deepEqual([(await forecast({})).device, fetchedGpuModule()], ['cpu', false]);
  assert.deepEqual([(await forecast(LARGE)).device, fetchedGpuModule()], ['webgpu', true]);
});

test('when the GPU is lost, auto finishes on the CPU with a note, webgpu rejects, and the next call works', async (t) => {
  const { forecast } = await open(t, 'hardware', { preludes: { 'webgpu-worker.js': loseDevice } });
  assert.deepEqual(await forecast(LARGE), { ...(await forecast({ ...LARGE, device: 'cpu' })), fellBack: true });
  assert.equal(await forecast({ device: 'webgpu', samples: 1 }), 'webgpu-failed');
  assert.equal((await forecast({ device: 'webgpu', samples: 1, seed: 1 })).device, 'webgpu');
});

test('when the WebGPU module is not hosted, auto finishes on the CPU and webgpu rejects', async (t) => {
  const { forecast } = await open(t, 'hardware', {
    files: { 'assets/webgpu.wasm': null, 'assets/webgpu-worker.js': null },
  });
  const { device, fellBack } = await forecast(LARGE);
  assert.deepEqual([device, fellBack], ['cpu', true]);
  assert.equal(await forecast({ device: 'webgpu' }), 'webgpu-unavailable');
});
