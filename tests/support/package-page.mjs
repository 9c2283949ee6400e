// A blank page that has the built package as `globalThis.api` and tables.mjs as `globalThis.tables`.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { serve } from './server.mjs';

export const DIST = fileURLToPath(new URL('../../pkg/dist/', import.meta.url));

/** `preludes` maps a worker script's name to a function that runs in that worker first. */
export async function openPackagePage(browser, { preludes = {}, files = {}, headers = {} } = {}) {
  const patched = Object.entries(preludes).map(([name, prelude]) => [
    `assets/${name}`,
    `(${prelude})();\n${readFileSync(`${DIST}assets/${name}`)}`,
  ]);
  const server = await serve(DIST, {
    headers,
    files: {
      'index.html': '<!doctype html><title>Test</title>',
      'tables.mjs': readFileSync(new URL('tables.mjs', import.meta.url)),
      ...Object.fromEntries(patched),
      ...files,
    },
  });
  const page = await browser.newPage();
  await page.goto(server.url);
  await page.evaluate(
    "Promise.all([import('/index.js'), import('/tables.mjs')]).then(([api, tables]) => void Object.assign(globalThis, { api, tables }))",
  );
  const close = async () => {
    await page.close();
    await server.close();
  };
  return { page, server, close };
}

/** A prelude that keeps `globalThis.gpu` up to date with the worker's devices, dispatches and readbacks. */
export function watchGpu() {
  const gpu = (globalThis.gpu = { devices: [], dispatches: 0, readbacks: 0 });
  const wrap = (type, method, observe) => {
    const original = type.prototype[method];
    type.prototype[method] = function (...args) {
      const result = original.apply(this, args);
      observe(result, ...args);
      return result;
    };
  };
  wrap(GPUAdapter, 'requestDevice', (pending) => pending.then((device) => gpu.devices.push(device)));
  wrap(GPUComputePassEncoder, 'dispatchWorkgroups', () => gpu.dispatches++);
  wrap(GPUComputePassEncoder, 'dispatchWorkgroupsIndirect', () => gpu.dispatches++);
  wrap(GPUBuffer, 'mapAsync', (_, mode) => mode === GPUMapMode.READ && gpu.readbacks++);
}

export function gpuWorker(page) {
  return page.workers().findLast((worker) => worker.url().endsWith('webgpu-worker.js'));
}

/** What `watchGpu` counts while `action` runs. */
export async function countGpuWork(page, action) {
  const counts = async () =>
    (await gpuWorker(page)?.evaluate(() => [globalThis.gpu.dispatches, globalThis.gpu.readbacks])) ?? [0, 0];
  const before = await counts();
  const result = await action();
  const after = await counts();
  return { result, dispatches: after[0] - before[0], readbacks: after[1] - before[1] };
}
