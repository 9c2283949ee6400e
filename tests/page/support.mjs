// Opens the built page from a sub-path, and works it as a user would.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { after, before } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '../support/chromium.mjs';
import { ROOT } from '../support/folders.mjs';
import { serve } from '../support/server.mjs';
import { csvOf, waves } from '../support/tables.mjs';

export const DIST = join(ROOT, 'www/dist');
export const WAVES = csvOf(waves());
const PATIENCE = Number(process.env.SCOREGRAD_PATIENCE ?? 180_000);

/** Repeats an assertion until it holds. */
export async function eventually(assertion) {
  for (const deadline = Date.now() + PATIENCE; ; await sleep(100)) {
    try {
      return await assertion();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export const shows = (locator, pattern) => eventually(async () => assert.match(await locator.innerText(), pattern));
export const numberIn = (text) => Number(/-?[\d,]+(\.\d+)?/.exec(text)[0].replaceAll(',', ''));

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const numbersIn = (text) => text.match(/-?\d[\d,]*(\.\d+)?/g).map(numberIn);

/** The places of the results. */
export const [FUTURE, PLAN, TRUST, UNUSUAL] = [
  'What will happen?',
  'What should I plan for?',
  'Why, and can I trust it?',
  'What was unusual?',
];

export function assertNear(actual, expected, tolerance, what = '') {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} ${actual} is not within ${tolerance} of ${expected}`);
}

export function actionsOn(page) {
  const button = (name) => page.getByRole('button', { name, exact: true });
  const field = (label) => page.getByLabel(label, { exact: true });
  const [data, setup, results] = ['Your data', 'Look ahead', 'Results'].map((name) =>
    page.getByRole('region', { name }),
  );
  const panel = page.getByRole('tabpanel');

  const part = (name) => page.getByRole('region', { name, exact: true });

  /** `files` has the contents by name. */
  async function choose(label, files) {
    const [dialog] = await Promise.all([page.waitForEvent('filechooser'), button(label).click()]);
    const mimeType = 'application/octet-stream';
    await dialog.setFiles(
      Object.entries(files).map(([name, contents]) => ({ name, mimeType, buffer: Buffer.from(contents) })),
    );
  }

  async function drop(files) {
    await page.locator('.picker, .card').first().waitFor();
    const dataTransfer = await page.evaluateHandle(
      (entries) => {
        const transfer = new DataTransfer();
        for (const [name, base64] of entries)
          transfer.items.add(new File([Uint8Array.from(atob(base64), (character) => character.charCodeAt(0))], name));
        return transfer;
      },
      Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents).toString('base64')]),
    );
    await page.dispatchEvent('main', 'drop', { dataTransfer });
  }

  async function upload(contents, name = 'waves.csv') {
    if (await data.isVisible()) await button('Change data').click();
    await choose('Choose a file', { [name]: contents });
    await data.locator('.subject', { hasText: name }).waitFor();
  }

  /** Sets fields of the Advanced panel, by label. */
  async function advanced(settings) {
    await setup.waitFor();
    if (!(await field('Seed').isVisible())) await open('Advanced');
    for (const [label, value] of Object.entries(settings)) {
      await (typeof value === 'number'
        ? field(label).fill(String(value))
        : field(label).selectOption({ label: value }));
    }
  }

  const idle = () => button('Cancel').first().waitFor({ state: 'detached' });

  /** Presses a button that starts a job, and waits until the job has ended. */
  async function run(label) {
    await button(label).click();
    await idle();
  }

  async function forecast() {
    await run('Forecast');
    assert.deepEqual(await page.getByRole('alert').allInnerTexts(), []);
    assert.ok(await results.isVisible());
  }

  /** Little training and few paths, for a test that does not judge the forecast. */
  async function quickly() {
    await advanced({ 'Training steps': 40, Paths: 100 });
    await forecast();
  }

  async function quickForecast(contents = WAVES, name = undefined) {
    await upload(contents, name);
    await quickly();
  }

  async function download(label, scope = results) {
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      scope.getByRole('button', { name: label }).click(),
    ]);
    return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
  }

  /** The rows of the table behind the chart in `scope`, with its headings first. */
  async function chartRows(scope = panel) {
    const toggle = scope.getByRole('button', { name: 'Table', exact: true });
    await toggle.click();
    const rows = await scope
      .locator('.scoregrad-chart tr')
      .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
    await toggle.click();
    return rows;
  }

  /** The rows of a table of the page, with its headings first. */
  async function tableRows(name) {
    const table = page.getByRole('table', { name });
    await table.waitFor();
    return table.locator('tr').evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  }

  /** The same rows by their first cell. */
  const rowsOf = async (name) => Object.fromEntries((await tableRows(name)).map(([first, ...rest]) => [first, rest]));

  /** Runs a sample, and waits for its results. */
  async function sample(name) {
    await page.getByRole('button', { name }).click();
    await results.locator('h2:focus').waitFor();
  }

  const pick = (label, option, scope = page) =>
    scope.getByLabel(label, { exact: true }).first().selectOption({ label: option });
  const chosen = (label) => page.getByLabel(label).locator('option:checked').innerText();
  const open = (summary) => page.locator('summary', { hasText: summary }).click();
  const tab = (name) => page.getByRole('tab', { name }).click();
  return {
    page,
    button,
    field,
    data,
    setup,
    results,
    panel,
    part,
    choose,
    drop,
    upload,
    advanced,
    idle,
    run,
    forecast,
    quickly,
    quickForecast,
    download,
    chartRows,
    tableRows,
    rowsOf,
    sample,
    pick,
    chosen,
    open,
    tab,
  };
}

/**
 * Starts a browser for the tests of one file, and returns the function that opens a page in it. A test
 * fails if its page throws, logs an error (as a blocked request does), or asks any other origin for anything.
 */
export function usePage(launchOptions) {
  let browser;
  before(async () => (browser = await launchChromium(launchOptions)));
  after(() => browser.close());

  return async function visit(t, { url, files, headers, expectedErrors = /^$/, ...settings } = {}) {
    const server = await serve(DIST, { base: '/tools/forecast/', files, headers });
    const context = await browser.newContext({ locale: 'en-US', timezoneId: 'America/Los_Angeles', ...settings });
    const [requests, errors] = [[], []];
    context.setDefaultTimeout(PATIENCE);
    context.on('request', (request) => requests.push(request.url()));
    context.on('weberror', (error) => errors.push(error.error().stack));
    context.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    t.after(async () => {
      await context.close();
      await server.close();
      assert.deepEqual(
        errors.filter((error) => !expectedErrors.test(error)),
        [],
      );
      assert.deepEqual(
        requests.filter(
          (request) => !request.startsWith(new URL('.', url ?? server.url)) && !/^(blob|data):/.test(request),
        ),
        [],
      );
    });
    const page = await context.newPage();
    await page.goto(url ?? server.url);
    return { ...actionsOn(page), server, context, requests };
  };
}

/** Ninety days of sales that a promotion lifts, then `ahead` days with only the promotion planned. */
export function plannedSales(ahead) {
  const rows = Array.from({ length: 90 + ahead }, (_, day) => {
    const promotion = Number((day * day + 3 * day) % 11 < 3);
    return [
      new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10),
      day < 90 ? 100 + 60 * promotion + ((day * 7) % 5) : '',
      promotion,
    ];
  });
  return ['date,sales,promotion', ...rows].join('\n');
}
