// The page's main job in Firefox. Playwright needs a Firefox of its own making, so Puppeteer drives this one.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import puppeteer from 'puppeteer-core';
import { NEEDS_BURN } from '../support/burn.mjs';
import { findBrowser } from '../support/chromium.mjs';
import { ROOT, scratchFolder } from '../support/folders.mjs';
import { serve } from '../support/server.mjs';
import { csvOf, wave, waves } from '../support/tables.mjs';

const PATIENCE = 180_000;
const executablePath = findBrowser('FIREFOX', 'firefox-esr', 'firefox');
const firefox = await puppeteer.launch({ browser: 'firefox', executablePath, timeout: PATIENCE });
const server = await serve(`${ROOT}www/dist`);
after(() => Promise.all([firefox.close(), server.close()]));

async function assertForecasts(url) {
  const [page, errors] = [await firefox.newPage(), []];
  page.setDefaultTimeout(PATIENCE);
  page.on('pageerror', (error) => errors.push(error.message));

  await page.goto(url);
  const dialog = await page.waitForSelector('::-p-xpath(//button[.="Choose a file"]/../input[@type="file"])');
  await dialog.uploadFile(join(scratchFolder({ 'waves.csv': csvOf(waves()) }), 'waves.csv'));
  await page.locator('::-p-xpath(//button[.="Forecast"])').click();
  await page.locator('::-p-xpath(//*[@role="tabpanel"]//label[span[.="s0"]]/input)').click();
  await page.waitForSelector('::-p-xpath(//*[@role="tabpanel"]//h3[.="s0"])');

  const [header, ...rows] = await page.$eval('[role=tabpanel] .scoregrad-chart', ({ shadowRoot }) => {
    shadowRoot.querySelector('button[aria-pressed]').click();
    return [...shadowRoot.querySelectorAll('tr')].map((row) => [...row.cells].map((cell) => cell.textContent));
  });
  const medians = rows.map((row) => Number(row[header.indexOf('Median')]));
  assert.equal(medians.length, 48);
  medians.forEach((median, step) => assert.ok(Math.abs(median - wave(0, 240 + step)) < 3, `${median} at step ${step}`));
  assert.deepEqual(errors, []);
}

test('in Firefox, the hosted page forecasts a file', () => assertForecasts(server.url));

test('in Firefox, the single file forecasts a file', NEEDS_BURN, () =>
  assertForecasts(pathToFileURL(`${ROOT}www/dist/scoregrad.html`).href),
);
