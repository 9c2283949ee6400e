// Which device `auto` picks, and what happens when the GPU fails.
/* global api, tables */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after } from 'node:test';
import { testWithBurn as test } from '../support/burn.mjs';
import { launchChromium } from '../support/chromium.mjs';
import { DIST, openPackagePage } from '../support/package-page.mjs';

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
  return { page, forecast, gpuRequests };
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

/** In a worker: runs the core module as if it were the GPU's, and passes each reply through `tamper`. */
function impersonate(tamper) {
  const [send, held] = [postMessage.bind(self), []];
  let isWholeJob;
  addEventListener('message', ({ data }) => {
    if (data.kind === 'start') data.name = 'core';
    if (data.kind === 'call') isWholeJob = data.args[3]?.sampler.steps > 100 || data.args[1].seed === 7;
  });
  // A piece is timed from its first report, so holding the reports back makes it instant.
  self.postMessage = (reply) => {
    if (reply.kind === 'greeting') return send(reply);
    held.push(tamper(reply, isWholeJob));
    if (reply.kind === 'result' || isWholeJob) held.splice(0).forEach((next) => next && send(next));
  };
}

/** A GPU whose speed and faults are known. */
function fakeGpu(tamper) {
  const asset = (name) => readFileSync(`${DIST}assets/${name}`);
  const worker = `(${impersonate})(${tamper});\n${asset('cpu-worker.js')}`;
  return { files: { 'assets/webgpu-worker.js': worker, 'assets/webgpu.wasm': asset('core.wasm') } };
}

const silent = () => undefined;
const faultless = (reply) => reply;
const diverging = (reply, isWholeJob) =>
  isWholeJob && reply.progress?.done > 0 ? { kind: 'error', fault: { code: 'diverged', message: 'NaN.' } } : reply;
const lost = () => ({ kind: 'fatal', fault: { code: 'webgpu-failed', message: 'The GPU was lost.' } });

function wrong(reply) {
  reply.value?.paths?.forEach((value, at, paths) => (paths[at] = 1.1 * value));
  if (reply.progress?.loss) reply.progress.loss *= 1.1;
  return reply;
}

test('auto never picks a software adapter', async (t) => {
  const { forecast, gpuRequests } = await open(t, 'software');
  assert.deepEqual([await forecast(LARGE, true), gpuRequests()], ['cpu', 0]);
});

test('auto times only a long job, keeps a slower GPU out, and remembers that', async (t) => {
  const { forecast, gpuRequests } = await open(t, 'hardware', fakeGpu(silent));
  assert.deepEqual([(await forecast({})).device, gpuRequests()], ['cpu', 0]);
  assert.equal(await forecast(LARGE, true), 'cpu');
  const afterTiming = gpuRequests();
  assert.ok(afterTiming > 0);
  assert.deepEqual([await forecast(LARGE, true), gpuRequests()], ['cpu', afterTiming]);
});

test('auto takes a faster GPU, and tries a job that diverges there again on the CPU', async (t) => {
  const { forecast } = await open(t, 'hardware', fakeGpu(diverging));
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

for (const [fault, tamper] of Object.entries({ lost, wrong })) {
  test(`when the GPU is ${fault}, auto finishes on the CPU with a note, and leaves the GPU alone afterwards`, async (t) => {
    const { forecast, gpuRequests } = await open(t, 'hardware', fakeGpu(tamper));
    const [first, requests] = [await forecast(LARGE), gpuRequests()];
    const second = await forecast(LARGE);
    assert.deepEqual([second.device, second.fellBack, gpuRequests()], ['cpu', false, requests]);
    assert.deepEqual(first, { ...second, fellBack: true });
  });
}

for (const [tamper, device] of [
  [faultless, 'webgpu'],
  [wrong, 'cpu'],
]) {
  test(`auto trains the default model of a wide table on ${device}, given a fast GPU that is ${tamper.name}`, async (t) => {
    const { page } = await open(t, 'hardware', fakeGpu(tamper));
    const started = await page.evaluate(() => {
      const controller = new AbortController();
      const onProgress = (progress) => controller.abort(progress.device);
      const options = { horizon: 2, seed: 7, onProgress, signal: controller.signal };
      return api.fit(tables.waves({ rows: 120, series: 5000 }), options).catch((reason) => reason);
    });
    assert.equal(started, device);
  });
}

test("a shader that does not compile gives the compiler's own words", async (t) => {
  const spoilShaders = () => {
    const { createShaderModule } = GPUDevice.prototype;
    GPUDevice.prototype.createShaderModule = function (descriptor) {
      return createShaderModule.call(this, { code: `${descriptor.code}\nconst spoilt = no_such_name;` });
    };
  };
  const { page } = await open(t, 'hardware', { preludes: { 'webgpu-worker.js': spoilShaders } });
  const outcome = await page.evaluate(() =>
    globalThis.model
      .forecast(globalThis.table, { device: 'webgpu', samples: 1 })
      .catch(({ code, message }) => `${code}: ${message}`),
  );
  assert.match(outcome, /^webgpu-failed: A shader did not compile, at line \d+: .*no_such_name/);
});

test('when the WebGPU module is not hosted, auto finishes on the CPU and webgpu rejects', async (t) => {
  const { forecast } = await open(t, 'hardware', {
    files: { 'assets/webgpu.wasm': null, 'assets/webgpu-worker.js': null },
  });
  const { device, fellBack } = await forecast(LARGE);
  assert.deepEqual([device, fellBack], ['cpu', true]);
  assert.equal(await forecast({ device: 'webgpu' }), 'webgpu-unavailable');
});
