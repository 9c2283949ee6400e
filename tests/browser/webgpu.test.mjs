// WebGPU against the CPU. A software adapter takes milliseconds for each dispatch, so every job is tiny.
/* global api, tables */
import assert from 'node:assert/strict';
import { after } from 'node:test';
import { crc32 } from 'node:zlib';
import { assertClose } from '../support/assertions.mjs';
import { NEEDS_BURN, testWithBurn as test } from '../support/burn.mjs';
import { launchChromium } from '../support/chromium.mjs';
import { countGpuWork, openPackagePage, watchGpu } from '../support/package-page.mjs';
import { HOUR, START } from '../support/tables.mjs';

const browser = await launchChromium({ webgpu: true });
const preludes = NEEDS_BURN.skip ? {} : { 'webgpu-worker.js': watchGpu };
const { page, close } = await openPackagePage(browser, { preludes });
after(() => close().then(() => browser.close()));

const TOLERANCE = 0.001;
const SMALL = { rows: 61, series: 3 };
const LINKED = { rows: 300, linked: true };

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
      const table = size.linked ? tables.linkedWaves() : tables.waves(size);
      const model = await api.fit(table, {
        ...settings,
        seed: 1,
        onProgress: (event) => events.push(event),
      });
      globalThis.trained = { model, table };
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
  return gpu;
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

/** A value for one series, `step` rows after the table's `rows`. */
const given = (rows, step, name, value) => ({
  time: [START + (rows + step) * HOUR],
  columns: [{ name, values: [value] }],
});

// The CPU's gradients are held to plain burn's in tests/burn/stacks.rs.
test("fused training gives the CPU's loss at each step and its model, in 14 dispatches a step", async () => {
  const options = (steps) => ({ horizon: 3, training: { steps } });
  const short = await assertTrainsAlike(LINKED, options(2));
  const long = await assertTrainsAlike(LINKED, options(12));
  assert.equal(long.losses.length, 24);
  assert.equal(long.dispatches - short.dispatches, 14 * 10);

  const fromGpu = await sample({ device: 'cpu' });
  await train(LINKED, { ...options(12), device: 'cpu' });
  assertClose(fromGpu.paths, (await sample({ device: 'cpu' })).paths, TOLERANCE, 'path value');
});

test('training is alike when losses are read back only now and then, and when nothing is held out', async () => {
  await assertTrainsAlike(SMALL, { horizon: 3, training: { steps: 41, learningRate: 0.001 } });
  await assertTrainsAlike({ rows: 8, series: 1 }, { horizon: 1, training: { steps: 3 } });
});

test('the fused kernel agrees with the CPU on every kind of link, and on given values', async () => {
  await trainOnCpu(LINKED);
  const free = await assertSamplesAlike({ samples: 23 });
  const held = await assertSamplesAlike({ samples: 23, given: given(LINKED.rows, 1, 's9', 240) });
  assert.notDeepEqual(held.paths, free.paths);
  await assertSamplesAlike({ samples: 23, sampler: { corrector: 'langevin', steps: 3 } });
});

test('a long horizon is split along time', async () => {
  await trainOnCpu({ rows: 400, series: 1 }, { horizon: 40 });
  const { dispatches } = await assertSamplesAlike({ samples: 1, sampler: { steps: 30 } });
  assert.ok(dispatches >= 3, `${dispatches} dispatches`);
});

for (const [series, samples] of [
  [1, 1],
  [5, 23],
  [131, 3],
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

test('a 24-step forecast takes one dispatch and one readback', async () => {
  await trainOnCpu({ rows: 200, series: 2 }, { horizon: 24 });
  const { dispatches, readbacks } = await assertSamplesAlike({ samples: 100 });
  assert.deepEqual({ dispatches, readbacks }, { dispatches: 1, readbacks: 1 });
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

// One path's series fill part of a workgroup, or need several.
for (const series of [1, 7, 131]) {
  test(`the paper preset's fused sampler agrees with the CPU on ${series} series`, async () => {
    await trainOnCpu({ rows: 60, series }, { preset: 'paper', horizon: 2, training: { steps: series > 100 ? 4 : 15 } });
    const samples = series > 100 ? 3 : 23;
    const sampler = (steps) => ({ predictor: 'probability-flow', corrector: 'langevin', steps });
    const few = await assertSamplesAlike({ samples, sampler: sampler(2), given: given(60, 0, 's0', 55) });
    const more = await assertSamplesAlike({ samples, sampler: sampler(3), given: given(60, 0, 's0', 55) });
    // Each further step is two evaluations of the score, at each of the two steps of the horizon.
    assert.equal((more.dispatches - few.dispatches) / 4, 2, 'dispatches for one evaluation');
  });
}

test('a saturated encoder gives the same paths as on the CPU', async () => {
  await trainOnCpu({ rows: 60, series: 2 }, { preset: 'paper', horizon: 2, training: { steps: 2 } });
  const file = Buffer.from(await page.evaluate(async () => [...(await globalThis.trained.model.save())]));
  const data = 8 + file.readUInt32LE(0);
  const [start, end] = JSON.parse(file.subarray(8, data))['paper.encoder.0.input.bias'].data_offsets;
  for (let at = start; at < end; at += 4) file.writeFloatLE(at % 8 ? 500 : -500, data + at);
  file.writeUInt32LE(crc32(file.subarray(0, -4)), file.length - 4);
  await page.evaluate(
    async (bytes) => void (globalThis.trained.model = await api.loadModel(Uint8Array.from(bytes))),
    [...file],
  );
  await assertSamplesAlike({ sampler: { predictor: 'exponential', steps: 2 } });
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
