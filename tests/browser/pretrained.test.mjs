// The second opinion in a browser, with a tiny network: its storage, and WebGPU against the CPU.
/* global api, tables */
import assert from 'node:assert/strict';
import { after } from 'node:test';
import { assertClose } from '../support/assertions.mjs';
import { testWithBurn as test } from '../support/burn.mjs';
import { launchChromium } from '../support/chromium.mjs';
import { countGpuWork, gpuWorker, openPackagePage, watchGpu } from '../support/package-page.mjs';
import { serveWeights, standIn, TINY } from '../support/weights.mjs';

const browser = await launchChromium({ webgpu: true });
after(() => browser.close());

const ON_GPU = { preludes: { 'webgpu-worker.js': watchGpu } };

async function open(t, { faults, preludes } = {}) {
  const opened = await openPackagePage(browser, { preludes });
  t.after(opened.close);
  const [{ page }, host] = [opened, await serveWeights(t, faults)];
  const restart = () => page.evaluate((weights) => api.configure({ weights }), host.url);
  await page.evaluate(standIn, TINY);
  await restart();

  /** Gives the error's code, or `done`. */
  const train = (pretrained, series = 1) =>
    page.evaluate(
      async ([options, size]) => {
        const table = tables.waves(size);
        table.columns[0].values.fill(NaN, 10, 50);
        try {
          globalThis.trained = { table, model: await api.fit(table, options) };
          return 'done';
        } catch ({ code }) {
          return code;
        }
      },
      [
        { horizon: 20, training: { steps: 10 }, pretrained, device: 'cpu' },
        { rows: 100, series },
      ],
    );
  const sample = (device) =>
    page.evaluate(
      async (options) => {
        const { model, table } = globalThis.trained;
        return model.forecast(table, options).then(
          ({ paths }) => [...paths],
          ({ code }) => code,
        );
      },
      { device, samples: 4 },
    );
  return { ...opened, host, restart, train, sample };
}

test('its code is fetched only when asked for, and the weights resume and stay in the browser', async (t) => {
  const { server, host, restart, train } = await open(t, { faults: [{ breaksAfter: 60_000 }] });
  assert.equal(await train(undefined), 'done');
  assert.ok(!server.requests.includes('/pretrained.js') && host.requests.length === 0);
  assert.equal(await train('chronos-2'), 'done');
  assert.deepEqual(
    host.requests.map(({ method, from }) => `${method} ${from}`),
    ['GET 0', 'GET 60000'],
  );
  host.close();
  await restart();
  assert.equal(await train('chronos-2'), 'done');
});

test('storage that is full gives its own error', async (t) => {
  const { page, server, train } = await open(t);
  const session = await page.context().newCDPSession(page);
  await session.send('Storage.overrideQuotaForOrigin', { origin: server.origin, quotaSize: 20_000 });
  assert.deepEqual([await train('chronos-2'), await train(undefined)], ['storage-failed', 'done']);
});

for (const series of [1, 3]) {
  test(`WebGPU gives the CPU's paths for ${series} series`, async (t) => {
    const { page, train, sample } = await open(t, ON_GPU);
    assert.equal(await train('chronos-2', series), 'done');
    const [first, again] = [
      await countGpuWork(page, () => sample('webgpu')),
      await countGpuWork(page, () => sample('webgpu')),
    ];
    assertClose(first.result, await sample('cpu'), 5e-5, 'path value');
    // The second forecast finds the network's answer remembered, so the difference is the network's own work.
    const [dispatches, readbacks] = [first.dispatches - again.dispatches, first.readbacks - again.readbacks];
    t.diagnostic(`two blocks take ${dispatches} dispatches`);
    assert.ok(
      dispatches > 20 && dispatches < 400 && readbacks === 1,
      `${dispatches} dispatches, ${readbacks} readbacks`,
    );
  });
}

test('a GPU that is lost under the network gives an error, and the next call works', async (t) => {
  const { page, train, sample } = await open(t, ON_GPU);
  await train('chronos-2');
  const { length } = await sample('webgpu');
  await gpuWorker(page).evaluate(() => {
    const { submit } = GPUQueue.prototype;
    GPUQueue.prototype.submit = function (commands) {
      globalThis.gpu.devices.forEach((device) => device.destroy());
      submit.call(this, commands);
    };
  });
  await page.evaluate(() => void (globalThis.trained.table.columns[0].values[99] += 1));
  assert.equal(await sample('webgpu'), 'webgpu-failed');
  assert.deepEqual([await train(undefined), await train('chronos-2')], ['done', 'done']);
  assert.equal((await sample('webgpu')).length, length);
});
