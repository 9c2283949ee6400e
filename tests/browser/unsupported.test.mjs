// Browsers that cannot run the engine are told why, by the package and by both forms of the page.
import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import { NEEDS_BURN } from '../support/burn.mjs';
import { launchChromium } from '../support/chromium.mjs';
import { ROOT } from '../support/folders.mjs';
import { openPackagePage } from '../support/package-page.mjs';
import { serve } from '../support/server.mjs';

const browser = await launchChromium();
after(() => browser.close());

const NO_SIMD = 'WebAssembly.validate = (bytes) => !bytes.includes(0x7b)';

for (const [lack, script, expected] of [
  ['WebAssembly', 'delete globalThis.WebAssembly', /^unsupported-browser: WebAssembly is missing/],
  ['SIMD', NO_SIMD, /^unsupported-browser: .*SIMD.*Safari 16\.4/],
  ['workers', 'delete globalThis.Worker', /^unsupported-environment: /],
]) {
  test(`without ${lack}, a call rejects with the cause`, async (t) => {
    const { page, close } = await openPackagePage(browser);
    t.after(close);
    await page.evaluate(`void (${script})`);
    assert.match(
      await page.evaluate("api.readTable('a').catch(({ code, message }) => `${code}: ${message}`)"),
      expected,
    );
  });
}

for (const [name, options] of [['index.html'], ['scoregrad.html', NEEDS_BURN]]) {
  test(`${name} tells an old browser to update, not to check its connection`, options, async (t) => {
    const [server, page] = [await serve(`${ROOT}www/dist`), await browser.newPage()];
    t.after(() => Promise.all([page.close(), server.close()]));
    await page.addInitScript(`${NO_SIMD}; delete globalThis.DecompressionStream`);
    await page.goto(server.url + name);
    await page.getByRole('button', { name: /Seattle/ }).click();
    assert.doesNotMatch(
      await page
        .getByText(/no WebAssembly SIMD/)
        .first()
        .textContent(),
      /connection/,
    );
  });
}
