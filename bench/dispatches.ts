// What a forecast and a training step ask of WebGPU. Counts are the same on a software adapter.
import type * as scoregrad from 'scoregrad-wasm';
import { launchChromium } from '../tests/support/chromium.mjs';
import { countGpuWork, openPackagePage, watchGpu } from '../tests/support/package-page.mjs';
import type { Page } from 'playwright-core';
import type { Task } from './task.js';

declare const api: typeof scoregrad;

export async function dispatches({ name, training, horizon }: Task): Promise<void> {
  const table = {
    time: Array.from(training.time),
    columns: training.columns.map((column) => ({ name: column.name, values: Array.from(column.values) })),
  };
  const browser = await launchChromium({ webgpu: true });
  const opened = await openPackagePage(browser, { preludes: { 'webgpu-worker.js': watchGpu } });
  const page = opened.page as Page;
  try {
    const train = (steps: number) =>
      countGpuWork(page, () =>
        page.evaluate((job) => api.fit(job.table, job.options).then(() => {}), {
          table,
          options: { horizon, device: 'webgpu' as const, training: { steps } },
        }),
      );
    // The difference leaves out what a run does only once.
    const [short, long] = [await train(2), await train(6)];
    console.log(
      `${name}, one training step of all stages: ${(long.dispatches - short.dispatches) / 4} dispatches` +
        ` (whole runs of 2 and 6 steps: ${short.dispatches} and ${long.dispatches}, with ${short.readbacks} and ${long.readbacks} readbacks)`,
    );

    const model = await page.evaluateHandle(
      (job) => api.fit(job.table, { horizon: job.horizon, device: 'cpu', training: { steps: 20 } }),
      { table, horizon },
    );
    const sampling = await countGpuWork(page, () =>
      model.evaluate((trained, history) => trained.forecast(history, { device: 'webgpu' }).then(() => {}), table),
    );
    console.log(
      `${name}, one forecast of ${horizon} steps and 100 paths: ${sampling.dispatches} dispatches, ${sampling.readbacks} readbacks`,
    );
  } finally {
    await opened.close();
    await browser.close();
  }
}
