import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launchChromium } from '../support/chromium.mjs';
import { openPackagePage } from '../support/package-page.mjs';
import { sheetsOf } from '../support/workbook.mjs';

// The zip library would start a worker from a blob for a sheet of over 160 kB.
test('a large workbook is written under a policy that forbids blob workers', async (t) => {
  const browser = await launchChromium();
  const { page, close } = await openPackagePage(browser, {
    headers: { 'content-security-policy': "worker-src 'self'" },
  });
  t.after(() => close().then(() => browser.close()));
  const bytes = await page.evaluate(async () => {
    const { toWorkbook } = await import('/excel/index.js');
    const history = globalThis.tables.waves({ rows: 3000 });
    const forecast = await globalThis.api.forecast(history, { horizon: 2, training: { steps: 1 } });
    return [...(await toWorkbook({ forecast, history }))];
  });
  assert.equal(sheetsOf(Uint8Array.from(bytes)).Actuals.length, 3001);
});
