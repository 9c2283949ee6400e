// The second opinion on the page, with a tiny network.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { testWithBurn as test } from '../support/burn.mjs';
import { standIn, TINY, TINY_BYTES, withLastByteChanged } from '../support/weights.mjs';
import { DIST, eventually, shows, TRUST, usePage, WAVES } from './support.mjs';

const visit = usePage();
const CHOOSE = 'Choose the weights’ file';

async function open(t, options) {
  const opened = await visit(t, options);
  const { page, field, upload, advanced } = opened;
  if (!options?.url)
    await eventually(async () => assert.ok(await page.evaluate(() => navigator.serviceWorker.controller !== null)));
  async function ask() {
    await page.evaluate(standIn, TINY);
    await upload(WAVES);
    await advanced({ 'Training steps': 40, Paths: 100 });
    await field('Second opinion').check();
  }
  await ask();
  return { ...opened, ask, remark: page.locator('.second-opinion') };
}

test('it states its cost first, runs from a chosen file, says whether it helped, and runs again offline', async (t) => {
  const { page, server, remark, ask, choose, run, forecast, tab, panel } = await open(t);
  await shows(remark, /Chronos-2.*Apache-2.0.*downloads .*MB from huggingface.co.*Then expect about \d+ seconds/);
  await choose(CHOOSE, { 'other.safetensors': withLastByteChanged(TINY_BYTES) });
  await run('Forecast');
  await shows(page.getByRole('alert'), /not Chronos-2's weights/);

  await choose(CHOOSE, { 'model.safetensors': TINY_BYTES });
  await forecast();
  await tab(TRUST);
  await shows(panel, /Second opinion/);
  await run('Test it on my data');
  await shows(panel, /The second opinion\s+Hurt: \d+% more error.*\d+% of the say/is);

  await server.close();
  await page.reload();
  await ask();
  await shows(remark, /nothing is downloaded/);
  await forecast();
});

test('only Forecast starts the download, which asks for the one file and sends nothing', async (t) => {
  const { context, requests, remark, forecast } = await open(t);
  const asked = [];
  await context.route('https://huggingface.co/**', (route) => {
    asked.push([route.request().method(), route.request().url(), route.request().postData()]);
    return route.fulfill({ body: TINY_BYTES, headers: { 'access-control-allow-origin': '*' } });
  });
  await shows(remark, /downloads/);
  assert.deepEqual(asked, []);
  await forecast();
  const url = 'https://huggingface.co/amazon/chronos-2/resolve/main/model.safetensors';
  assert.deepEqual(asked, [['GET', url, null]]);
  await shows(remark, /nothing is downloaded/);
  // Any other request to another origin still fails the test.
  requests.splice(0, Infinity, ...requests.filter((request) => request !== url));
});

test('the single file takes the weights from a chosen file', async (t) => {
  const { remark, choose, forecast } = await open(t, { url: pathToFileURL(join(DIST, 'scoregrad.html')).href });
  await shows(remark, /Download that, then choose it here/);
  await choose(CHOOSE, { 'model.safetensors': TINY_BYTES });
  await forecast();
});
