import assert from 'node:assert/strict';
import { test } from 'node:test';
import { NEEDS_BURN } from '../support/burn.mjs';
import { launchChromium } from '../support/chromium.mjs';
import { visit } from '../support/consumer.mjs';
import { ROOT } from '../support/folders.mjs';
import { serve } from '../support/server.mjs';
import { standIn, TINY, TINY_PATH } from '../support/weights.mjs';

test('the benchmark page fills in a row for each device', NEEDS_BURN, async (t) => {
  const [browser, server] = [await launchChromium({ webgpu: true }), await serve(`${ROOT}www/dist`, { base: '/sub/' })];
  t.after(() => Promise.all([browser.close(), server.close()]));

  await visit(browser, `${server.url}bench/`, async (page) => {
    await page.getByText('WebGPU adapter:').waitFor();
    for (const label of ['Series', 'Paths', 'Training steps']) await page.getByLabel(label).fill('1');
    await page.getByRole('button', { name: 'Run' }).click();
    await page.locator('#run:enabled').waitFor();
    assert.equal(await page.getByRole('status').textContent(), 'Done.');
    assert.match(await page.locator('#models tbody').innerText(), /^cpu(\t[\d.]+){3}\nwebgpu(\t[\d.]+){3}$/);

    await page.evaluate(standIn, TINY);
    await page.getByLabel('Weights').setInputFiles(TINY_PATH);
    await page.getByLabel('Columns').fill('2');
    await page.getByRole('button', { name: 'Compare' }).click();
    await page.locator('#run:enabled').waitFor({ timeout: 300_000 });
    assert.equal(await page.getByRole('status').textContent(), 'Done.');
    const rows = await page.locator('#second-opinion tbody').innerText();
    assert.match(rows, /^cpu(\t[\d.]+){2}\t0.0e\+0\nwebgpu(\t[\d.]+){2}\t[\d.]+e-[4-9]$/);
  });
});
