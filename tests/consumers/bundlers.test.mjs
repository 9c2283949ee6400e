// The packed tarball in web projects that have no wasm or worker set-up.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { promisify } from 'node:util';
import * as vite from 'vite';
import webpack from 'webpack';
import { launchChromium } from '../support/chromium.mjs';
import { createConsumer, shell, visit } from '../support/consumer.mjs';
import { ROOT, writeFiles } from '../support/folders.mjs';
import { MANUAL_FILES } from '../support/manual-files.mjs';
import { serve } from '../support/server.mjs';

const STRICT_POLICY =
  "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; connect-src 'self'; img-src 'self'";
const PAGE = '<!doctype html><title>Consumer</title><body><script type="module" src="./main.js"></script></body>';

const app = (api, chart) => `
  import { forecast, readTable } from '${api}';
  import { createChart } from '${chart}';
  import { csvOf, waveError, waves } from '../tables.mjs';
  const history = await readTable(csvOf(waves()));
  const result = await forecast(history, { horizon: 24, holidays: 'US', training: { steps: 40 } });
  createChart(document.body, { history, forecast: result });
  document.body.dataset.error = waveError(result);`;

const { folder } = createConsumer({
  'tables.mjs': readFileSync(`${ROOT}tests/support/tables.mjs`),
  'plain/index.html': PAGE,
  'plain/main.js': app(
    '../node_modules/scoregrad-wasm/pkg/dist/index.js',
    '../node_modules/scoregrad-wasm/pkg/dist/chart/index.js',
  ),
  'app/index.html': PAGE,
  'app/main.js': app('scoregrad-wasm', 'scoregrad-wasm/chart'),
});
const browser = await launchChromium();
after(() => browser.close());

async function assertForecasts(url) {
  const [error, charts] = await visit(browser, url, async (page) => [
    await page.getAttribute('body[data-error]', 'data-error'),
    await page.locator('canvas').count(),
  ]);
  assert.ok(Number(error) < 3 && charts > 0, `error ${error}, ${charts} charts`);
}

/** Under a sub-path and a strict policy, as a careful host would. */
async function assertForecastsFrom(t, root, path = '') {
  const server = await serve(root, { base: '/sub/', headers: { 'content-security-policy': STRICT_POLICY } });
  t.after(server.close);
  await assertForecasts(server.url + path);
}

async function startVite(t, root) {
  const server = await vite.createServer({
    root,
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0, fs: { allow: [folder] } },
  });
  t.after(() => server.close());
  return (await server.listen()).resolvedUrls.local[0];
}

test('a plain module page', (t) => assertForecastsFrom(t, folder, 'plain/'));

test("Vite's dev server", async (t) => assertForecasts(await startVite(t, join(folder, 'app'))));

test('a Vite build', async (t) => {
  await vite.build({ root: join(folder, 'app'), base: './', logLevel: 'error' });
  await assertForecastsFrom(t, join(folder, 'app/dist'));
});

test('a webpack 5 build', async (t) => {
  const path = join(folder, 'webpack');
  const stats = await promisify(webpack)({
    mode: 'production',
    context: folder,
    entry: './app/main.js',
    output: { path },
    performance: false,
  });
  assert.ok(!stats.hasErrors() && !stats.hasWarnings(), stats.toString());
  writeFiles(path, { 'index.html': PAGE.replace('type="module"', 'defer') });
  await assertForecastsFrom(t, path);
});

test('the example dashboard follows new rows with a saved model, and raises the outage', async (t) => {
  const root = join(folder, 'dashboard');
  cpSync(`${ROOT}examples/dashboard`, root, { recursive: true, filter: (path) => !path.endsWith('node_modules') });
  shell('npm run train', root);

  await visit(browser, await startVite(t, root), async (page) => {
    const outage = page.getByText(/^orders: unusual from 13 Mar 2025, 1[0-2]:00/);
    await page.getByText(/Latest row: 13 Mar 2025, 0/).waitFor();
    assert.equal(await outage.count(), 0);
    const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());
    const before = await picture();
    await outage.waitFor();
    assert.notEqual(await picture(), before);
  });
});

test('the React example forecasts a file, drops a run that is overtaken, and shows an error', async (t) => {
  const root = join(folder, 'react');
  cpSync(`${ROOT}examples/react`, root, { recursive: true, filter: (path) => !path.endsWith('node_modules') });
  for (const name of ['react', 'react-dom'])
    symlinkSync(`${ROOT}node_modules/${name}`, join(folder, 'node_modules', name));

  await visit(browser, await startVite(t, root), async (page) => {
    const file = { name: 'regions.csv', mimeType: 'text/csv', buffer: Buffer.from(MANUAL_FILES['regions.csv']) };
    await page.getByLabel('CSV or Excel file').setInputFiles(file);
    await page.getByLabel('Steps ahead').fill('5');
    const sentence = await page.getByText(/^Over the next/).textContent();
    const [steps, , low, high] = sentence.match(/\d+/g).map(Number);
    assert.ok(steps === 5 && low < 550 && high > 550, sentence);
    assert.equal(await page.locator('canvas').count(), 1);
    await page.getByLabel('Steps ahead').fill('0');
    assert.match(await page.getByRole('alert').textContent(), /horizon/);
  });
});
