// The service worker, and the single file.
import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { pathToFileURL } from 'node:url';
import { NEEDS_BURN } from '../support/burn.mjs';
import { ROOT, scratchFolder } from '../support/folders.mjs';
import { DIST, eventually, shows, usePage, WAVES } from './support.mjs';

const visit = usePage({ webgpu: true });
const RECOMMENDED_HEADERS = { 'content-security-policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };
const built = (name) => readFileSync(join(DIST, name), 'utf8');
const cacheNames = (page) => page.evaluate(() => caches.keys());
const installed = (page) =>
  eventually(async () => assert.ok(await page.evaluate(() => navigator.serviceWorker.controller !== null)));

test('after one visit the page reloads and forecasts with the server stopped', async (t) => {
  const { page, context, server, sample, results } = await visit(t, { headers: RECOMMENDED_HEADERS });
  await installed(page);
  const { errors, data } = await (await context.newCDPSession(page)).send('Page.getAppManifest');
  assert.deepEqual(errors, []);
  assert.equal(JSON.parse(data).start_url, './');

  await server.close();
  await page.goto(`${server.url}?from=bookmark`);
  await page.reload();
  await sample('Three cafés');
  await results.getByText('Holiday', { exact: true }).waitFor();
});

test('the WebGPU module is fetched only when it is used', NEEDS_BURN, async (t) => {
  const { page, server, upload, field, advanced, forecast, results } = await visit(t);
  const gpuFiles = () => server.requests.filter((path) => path.includes('webgpu'));
  await installed(page);
  await upload(WAVES);
  await field('How far ahead').fill('2');
  await advanced({ 'Training steps': 2, Paths: 20 });
  await forecast();
  assert.deepEqual(gpuFiles(), []);

  await advanced({ Device: 'Graphics card (WebGPU)' });
  await forecast();
  await shows(results, /simulated on your graphics card/);
  assert.equal(gpuFiles().length, 2);
});

/** The site as it is built from a copy of the source in which the page and the engine's worker have changed. */
async function nextRelease() {
  const folder = scratchFolder();
  for (const name of ['www', 'pkg/dist', 'tsconfig.base.json'])
    cpSync(join(ROOT, name), join(folder, name), { recursive: true, filter: (path) => path !== DIST });
  for (const name of ['scripts', 'node_modules']) symlinkSync(join(ROOT, name), join(folder, name));
  appendFileSync(join(folder, 'www/src/hosted.ts'), "document.title = 'The next release';");
  appendFileSync(join(folder, 'pkg/dist/assets/cpu-worker.js'), '\n// The next release');
  return (await import(pathToFileURL(join(folder, 'www/build/site.mjs')))).site();
}

test('a new release waits to be asked for, spares other tabs, and removes only its old cache', async (t) => {
  const { page, context, server, upload, quickly, quickForecast, button } = await visit(t);
  page.on('dialog', (dialog) => dialog.accept());
  await installed(page);
  const [old] = await cacheNames(page);
  await page.evaluate(() => caches.open('another site'));
  const otherTab = await context.newPage();
  await otherTab.goto(server.url);

  // A deployment takes the old files away.
  const oldAssets = readdirSync(join(DIST, 'assets'), { recursive: true }).map((name) => [`assets/${name}`, null]);
  Object.assign(server.files, Object.fromEntries(oldAssets), await nextRelease());
  await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await button('Reload').click();
  await page.getByText('Close this page’s other tabs').waitFor();
  await upload(WAVES);
  await quickly();
  assert.notEqual(await page.title(), 'The next release');

  await otherTab.close();
  await eventually(async () => {
    if (await button('Reload').isVisible()) await button('Reload').click({ timeout: 5000 });
    assert.equal(await page.title(), 'The next release');
  });
  await eventually(async () => {
    const names = await cacheNames(page);
    assert.deepEqual([names.length, names.includes('another site'), names.includes(old)], [2, true, false]);
  });
  await server.close();
  await quickForecast();
});

test('the single file works alone from file://, with no network', NEEDS_BURN, async (t) => {
  const folder = scratchFolder({ 'copy.html': built('scoregrad.html') });
  const { upload, pick, advanced, forecast, download, field } = await visit(t, {
    url: pathToFileURL(join(folder, 'copy.html')).href,
    offline: true,
  });
  await upload(WAVES);
  await pick('Public holidays', 'Spain');
  await advanced({ 'Training steps': 40, Paths: 20 });
  await forecast();
  assert.equal((await download('Excel')).bytes.toString('latin1', 0, 2), 'PK');
  assert.deepEqual(await field('Device').locator('option').allInnerTexts(), ['Processor (CPU)']);
  assert.equal((await download('Download CSV')).bytes.toString().trim().split('\n').length, 1 + 3 * 48);
});

test('index.html opened from disk leads to the single file', NEEDS_BURN, async (t) => {
  const { page, upload, data } = await visit(t, {
    url: pathToFileURL(join(DIST, 'index.html')).href,
    expectedErrors: /manifest|ERR_FAILED/,
  });
  await page.waitForURL(/scoregrad\.html$/);
  await upload(WAVES);
  await shows(data, /Every hour/);
});
