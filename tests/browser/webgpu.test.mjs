// WebGPU against the CPU. A software adapter takes milliseconds for each dispatch, so every job is tiny.
/* global api, tables */
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { assertClose } from '../support/assertions.mjs';
import { launchChromium } from '../support/chromium.mjs';
import { countGpuWork, openPackagePage, watchGpu } from '../support/package-page.mjs';

const browser = await launchChromium({ webgpu: true });
const { page, close } = await openPackagePage(browser, { preludes: { 'webgpu-worker.js': watchGpu } });
after(() => close().then(() => browser.close()));

const TOLERANCE = 0.001;
const SMALL = { rows: 61, series: 3 };

// The tables' noise is about 1 on a level of 40 or more, so 0.1% of a value could hide a wrong score.
const PATH_TOLERANCE = TOLERANCE / 20;

/** Fails unless the action really dispatched work to the GPU. */
async function onGpu(action) {
  const { result, ...counts } = await countGpuWork(page, action);
  assert.ok(counts.dispatches > 0, 'WebGPU was not used');
  return { ...result, ...counts };
}

function train(shape, options) {
  return page.evaluate(
    async ([size, settings]) => {
      const events = [];
      const model = await api.fit(tables.waves(size), {
        ...settings,
        seed: 1,
        onProgress: (event) => events.push(event),
      });
      globalThis.trained = { model, table: tables.waves(size) };
      const reports = events.filter(({ loss }) => loss !== undefined);
      return {
        losses: reports.map(({ loss }) => loss),
        stages: reports.map(({ stage }) => stage),
        devices: [...new Set(events.map(({ device }) => device))],
      };
    },
    [shape, options],
  );
}

/** Samples from the model that was trained last. */
function sample(options, engine) {
  return page.evaluate(
    async ([settings, variant]) => {
      const { model, table } = globalThis.trained;
      const { paths, device } = await model.forecast(table, {
        samples: 7,
        seed: 5,
        ...settings,
        [Symbol.for('scoregrad-wasm.engine')]: variant,
      });
      return { paths: [...paths], device };
    },
    [options, engine],
  );
}

/** Leaves the model that was trained on the GPU as the last one. */
async function assertTrainsAlike(shape, options) {
  const cpu = await train(shape, { ...options, device: 'cpu' });
  const gpu = await onGpu(() => train(shape, { ...options, device: 'webgpu' }));
  assert.deepEqual([gpu.devices, gpu.stages], [['webgpu'], cpu.stages]);
  assertClose(gpu.losses, cpu.losses, TOLERANCE, 'loss');
}

async function assertSamplesAlike(options, engine) {
  const cpu = await sample({ ...options, device: 'cpu' });
  const gpu = await onGpu(() => sample({ ...options, device: 'webgpu' }, engine));
  assert.deepEqual([cpu.device, gpu.device], ['cpu', 'webgpu']);
  assertClose(gpu.paths, cpu.paths, PATH_TOLERANCE, 'path value');
  return gpu;
}

// Long enough for the score network, which starts at zero, to have a say in the paths.
const trainOnCpu = (shape, options) => train(shape, { horizon: 3, training: { steps: 60 }, device: 'cpu', ...options });

test("training gives the CPU's losses, and a model that samples alike on both devices", async () => {
  await assertTrainsAlike(SMALL, { horizon: 3, training: { steps: 3 } });
  await assertSamplesAlike();
});

for (const [series, samples] of [
  [1, 1],
  [5, 23],
  [67, 3],
]) {
  test(`the fused kernel, plain burn and the CPU agree on ${samples} paths of ${series} series`, async () => {
    await trainOnCpu({ rows: 97, series });
    const options = { samples, sampler: { steps: 2 } };
    const [fused, plain] = [await assertSamplesAlike(options), await assertSamplesAlike(options, 'plain')];
    assertClose(fused.paths, plain.paths, PATH_TOLERANCE, 'path value');
    assert.ok(fused.dispatches < plain.dispatches);

    const withoutNetwork = await sample({ ...options, device: 'cpu' }, 'gaussian');
    assert.throws(
      () => assertClose(withoutNetwork.paths, fused.paths, PATH_TOLERANCE),
      assert.AssertionError,
      'the score network has no say in these paths',
    );
  });
}

test('a 24-step forecast takes at most 250 dispatches and 4 readbacks', async () => {
  await trainOnCpu({ rows: 200, series: 2 }, { horizon: 24 });
  const { dispatches, readbacks } = await assertSamplesAlike({ samples: 100 });
  assert.ok(dispatches <= 250 && readbacks >= 1 && readbacks <= 4, `${dispatches} dispatches, ${readbacks} readbacks`);
});

for (const sde of ['vp', 've', 'sub-vp']) {
  test(`every sampler agrees with the CPU on the ${sde} SDE`, async () => {
    await trainOnCpu(SMALL, { sde });
    const predictors = [
      'exponential',
      'probability-flow',
      'euler-maruyama',
      'reverse-diffusion',
      ...(sde === 'sub-vp' ? [] : ['ancestral']),
      'none',
    ];
    for (const predictor of predictors) {
      for (const corrector of ['langevin', 'annealed-langevin', ...(predictor === 'none' ? [] : ['none'])]) {
        await assertSamplesAlike({ sampler: { predictor, corrector, steps: 25 } }).catch((error) =>
          assert.fail(`${predictor} with ${corrector}: ${error.message}`),
        );
      }
    }
  });
}

for (const [encoder, sde] of [
  ['gru', 've'],
  ['lstm', 'sub-vp'],
  ['tcn', 'vp'],
  ['attention', 'vp'],
]) {
  test(`the ${encoder} encoder trains and samples as on the CPU, with the ${sde} SDE`, async () => {
    await assertTrainsAlike(SMALL, { encoder, sde, horizon: 2, training: { steps: 2 } });
    await assertSamplesAlike({ sampler: { steps: 2 } });
  });
}

test('the paper preset trains and samples as on the CPU', async () => {
  await assertTrainsAlike({ rows: 200, series: 2 }, { preset: 'paper', horizon: 2, training: { steps: 1 } });
  await assertSamplesAlike({ samples: 3, sampler: { predictor: 'exponential', corrector: 'none', steps: 2 } });
});

test('backtests and alarms run on the GPU', async () => {
  const run = (device) =>
    page.evaluate(
      async (options) => {
        const table = tables.waves({ rows: 97, series: 2 });
        table.columns[0].values.fill(0, 92);
        const scores = await api.backtest(table, { ...options, windows: 2 });
        const found = await api.detectAnomalies(table, { ...options, from: table.time[91] });
        return {
          devices: [scores.device, scores.windows[0].device, found.device],
          figures: [scores.crps, found.alarms[0].severity],
        };
      },
      { device, horizon: 3, samples: 20, training: { steps: 1 } },
    );
  const gpu = await onGpu(() => run('webgpu'));
  assert.deepEqual(gpu.devices, ['webgpu', 'webgpu', 'webgpu']);
  assertClose(gpu.figures, (await run('cpu')).figures, 10 * TOLERANCE);
});
