// What WebGPU is asked to do, and what it answers. Both are the same on a software adapter.
import type { Page } from 'playwright-core';
import type * as scoregrad from 'scoregrad-wasm';
import { launchChromium } from '../tests/support/chromium.mjs';
import { countGpuWork, openPackagePage, watchGpu } from '../tests/support/package-page.mjs';
import { mean, seasonalChange } from './accuracy/scores.js';
import { Tally } from './accuracy/tally.js';
import { heldBackWindows, type Task } from './task.js';
import { figure } from './timing.js';

declare const api: typeof scoregrad;
declare const table: scoregrad.Table;

/** Runs `job` with a page that has the package as `api`, and the training rows as `table`. */
async function inChromium({ training }: Task, job: (page: Page) => Promise<void>): Promise<void> {
  const browser = await launchChromium({ webgpu: true });
  const opened = await openPackagePage(browser, { preludes: { 'webgpu-worker.js': watchGpu } });
  const page = opened.page as Page;
  try {
    await page.evaluate((rows) => void Object.assign(globalThis, { table: rows }), {
      time: Array.from(training.time),
      columns: training.columns.map(({ name, values }) => ({ name, values: Array.from(values) })),
    });
    await job(page);
  } finally {
    await opened.close();
    await browser.close();
  }
}

export function dispatches(task: Task): Promise<void> {
  const { name, horizon } = task;
  return inChromium(task, async (page) => {
    const train = (steps: number) =>
      countGpuWork(page, () =>
        page.evaluate((options) => api.fit(table, options).then(() => {}), {
          horizon,
          device: 'webgpu' as const,
          training: { steps },
        }),
      );
    // Differences leave out what a run does only once. With so few steps, each is also validated.
    const [short, long] = [await train(2), await train(6)];
    console.log(
      `${name}, one training step of all stages, with its validation: ${(long.dispatches - short.dispatches) / 4} dispatches`,
    );

    async function sample(fitting: scoregrad.FitOptions, sampling: scoregrad.SampleOptions = {}) {
      const model = await page.evaluateHandle((options) => api.fit(table, { ...options, device: 'cpu' }), fitting);
      return countGpuWork(page, () =>
        model.evaluate(
          (trained, options) => trained.forecast(table, { ...options, device: 'webgpu' }).then(() => {}),
          sampling,
        ),
      );
    }
    const usual = await sample({ horizon, training: { steps: 20 } });
    console.log(
      `${name}, one forecast of ${horizon} steps and 100 paths: ${usual.dispatches} dispatches, ${usual.readbacks} readbacks`,
    );

    const evaluations = (steps: number) =>
      sample({ horizon: 1, preset: 'paper', training: { steps: 1 } }, { sampler: { steps, corrector: 'none' } });
    const [few, more] = [await evaluations(2), await evaluations(6)];
    console.log(`${name}, one score evaluation of paper: ${(more.dispatches - few.dispatches) / 4} dispatches`);
  });
}

/** One whole default fit and forecast on each device, scored on the first held-back window. */
export function bothDevices(task: Task, season: number): Promise<void> {
  heldBackWindows(task);
  const { name, horizon, training } = task;
  const origin = training.time.length;
  return inChromium(task, async (page) => {
    async function scaledCrps(device: scoregrad.Device): Promise<number> {
      const bands = await page.evaluate(
        async (options) => {
          const result = await api.forecast(table, options);
          const levels = Array.from({ length: 19 }, (_, index) => (index + 1) / 20);
          return result.series.map((series) => ({
            series,
            quantiles: levels.map((level) => Array.from(result.quantile(level, series))),
          }));
        },
        { horizon, device, seed: 1 },
      );
      const scaled = bands.map(({ series, quantiles }) => {
        const [{ values }, tally] = [task.table.columns.find((column) => column.name === series)!, new Tally(20)];
        for (let step = 0; step < horizon; step++)
          tally.add(values[origin + step]!, { quantile: (level) => quantiles[Math.round(20 * level) - 1]![step]! });
        return tally.meanLoss / seasonalChange(values, origin, season);
      });
      return mean(scaled.filter(Number.isFinite));
    }
    const cpu = await scaledCrps('cpu');
    const gpu = await countGpuWork(page, () => scaledCrps('webgpu'));
    const score = gpu.result as number;
    console.log(
      `${name}, scaled CRPS: WebGPU ${figure(score)} over CPU ${figure(cpu)} = ${(score / cpu).toFixed(3)}×,` +
        ` in ${gpu.dispatches} dispatches and ${gpu.readbacks} readbacks`,
    );
  });
}
