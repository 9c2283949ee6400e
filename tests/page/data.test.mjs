// Getting data in, seeing what was understood, and correcting it.
import assert from 'node:assert/strict';
import test from 'node:test';
import { csv, daysBetween, isoDate } from './made-up.mjs';
import { eventually, plannedSales, shows, usePage, WAVES } from './support.mjs';

const visit = usePage();
const CELLS = 'month\tunits\n2023-01\t5\n2023-02\t7\n2023-03\t6\n2023-04\t9\n';

test('a chosen file is plotted and described, with a horizon filled in and Advanced closed', async (t) => {
  const { upload, data, field, chartRows } = await visit(t);
  await upload(WAVES);
  await shows(
    data,
    /waves\.csv[^]*Columns\s+3\s+Rows\s+240\s+Frequency\s+Every hour\s+Covers\s+Jan 1, 2024, 00:00 to Jan 10, 2024, 23:00/,
  );
  assert.equal(await field('How far ahead').inputValue(), '48');
  assert.equal(await field('Preset').isVisible(), false);

  await data.getByRole('radio', { name: 's2' }).check();
  const [time, value] = (await chartRows(data)).at(-1);
  assert.equal(time, 'Wed, Jan 10, 2024, 23:00');
  assert.ok(Math.abs(value - WAVES.trim().split(',').at(-1)) < 0.01);
});

test('a dropped file is read, and a second one is named as left unopened', async (t) => {
  const { page, data, setup, drop } = await visit(t);
  await drop({ 'dropped.tsv': CELLS, 'second.csv': WAVES });
  await shows(data, /dropped\.tsv[^]*Every month/);
  await shows(page.getByRole('alert'), /did not open “second\.csv”/);
  await shows(setup, /needs 8 rows or more, and this has 4 rows/);
});

test('cells can be pasted into the box, or straight onto the page', async (t) => {
  const { page, data, button, field } = await visit(t, { permissions: ['clipboard-write'] });
  await button('Paste cells').click();
  await field('Cells from a spreadsheet').fill(CELLS);
  await button('Use these cells').click();
  await shows(data, /Pasted cells[^]*Jan 2023 to Apr 2023/);

  await page.evaluate((text) => navigator.clipboard.writeText(text), `${CELLS}2023-05\t8\n`);
  await button('Change data').click();
  await page.keyboard.press('ControlOrMeta+V');
  await shows(data, /Jan 2023 to May 2023/);
});

test('a sample is read, credited and forecast on one click', async (t) => {
  const { sample, data, results } = await visit(t);
  await sample('US unemployment');
  await shows(data, /Labor Statistics[^]*Columns\s+14\s+Rows\s+122\s+Frequency\s+Every month/);
  await shows(results, /The average over the next 12 months should be about [\d,]+ thousand people/);
});

test('a list of orders can be split by any number of products', async (t) => {
  const { upload, pick, data } = await visit(t);
  const rows = daysBetween('2024-01-01', '2024-01-30').flatMap((time, day) =>
    Array.from({ length: 50 }, (_, order) => [
      isoDate(time),
      `part ${(day * 37 + (order % 20) ** 2) % 151}`,
      5 + ((order * day) % 9),
    ]),
  );
  const products = new Set(rows.map(([, product]) => product)).size;
  assert.ok(products > 100);
  await upload(csv([['date', 'product', 'amount'], ...rows]));
  await pick('Split by', `product (${products} values)`);
  await shows(data, new RegExp(`Total amount of ${products} series`));
});

test('an ambiguous file is read in the likeliest way, with a warning and the control that settles it', async (t) => {
  const { page, upload, data, setup, field } = await visit(t);
  await upload('date,units\n01/02/2024,5\n02/03/2024,7\n');
  await shows(data.locator('.notice.warning'), /dates could be read in two ways/);
  await page.getByText('Something read wrongly?').click();
  await field('Date order').selectOption({ label: 'Month first (12/31)' });
  await shows(data, /Jan 2, 2024 to Feb 3, 2024/);
  await field('Date order').selectOption({ label: 'Day first (31/12)' });
  await shows(data, /Feb 1, 2024 to Mar 2, 2024/);
  assert.equal(await data.getByRole('alert').count(), 0);
  assert.ok(await setup.isVisible());
});

test('notes are shown, guesses are corrected in place, and a bad correction loses nothing', async (t) => {
  const { page, upload, data, field } = await visit(t);
  await upload(WAVES.replace(/(?<=T0[5-7]:00:00,)[\d.]+/g, '-999'));
  await shows(data.locator('.notes'), /-999/);
  await page.getByText('Something read wrongly?').click();
  await field('Missing values').fill('-999');
  await page.keyboard.press('Enter');
  await shows(data, /No value in 30 of 240 rows/);

  await field('Combine rows by').selectOption({ label: 'Averaging them' });
  await field('Frequency').selectOption({ label: 'Every day' });
  await shows(data, /Rows\s+10\s+Frequency\s+Every day/);

  await field('Heading row').fill('5000');
  await page.keyboard.press('Enter');
  await shows(data.getByRole('alert'), /last good reading is kept/);
  assert.match(await data.innerText(), /Rows\s+10\s/);
});

test('a file that is no table gets an error and no useless controls, and leaves the results alone', async (t) => {
  const { upload, quickForecast, data, results } = await visit(t);
  await quickForecast();
  await upload('', 'empty.csv');
  await shows(data.getByRole('alert'), /empty/);
  assert.equal(await data.locator('input, select').count(), 0);
  await shows(results, /still those of “waves\.csv”/);
  assert.doesNotMatch(await results.innerText(), /Press Forecast/);
  await upload(CELLS);
  await results.waitFor({ state: 'hidden' });
});

test('trailing rows become the future of a column known in advance', async (t) => {
  const { upload, data, setup, button, field, advanced, forecast, chartRows } = await visit(t);
  await upload(plannedSales(11));
  await button('Mark it as known in advance').click();
  assert.equal(await field('Use of promotion').inputValue(), 'covariate');
  assert.equal(await field('How far ahead').inputValue(), '11');
  assert.doesNotMatch(await data.innerText(), /No value in|is “promotion” added or averaged/);

  await field('How far ahead').fill('15');
  await shows(setup, /values for the first 11 days only/);

  await field('How far ahead').fill('10');
  await advanced({ 'Training steps': 400, Paths: 100 });
  await forecast();
  const [, ...rows] = await chartRows();
  assert.equal(rows[0][0], 'Sun, Mar 31, 2024');
  const planned = plannedSales(10)
    .split('\n')
    .slice(-10)
    .map((line) => line.endsWith('1'));
  assert.deepEqual(
    rows.map(([, , median]) => median > 130),
    planned,
  );
});

test('an ignored column is left out, and ignoring all of them is explained', async (t) => {
  const { upload, setup, results, field, advanced, forecast } = await visit(t);
  await upload(WAVES);
  for (const name of ['s0', 's1', 's2']) await field(`Use of ${name}`).selectOption({ label: 'Ignore' });
  await shows(setup, /No column is marked “Forecast”/);
  for (const name of ['s0', 's2']) await field(`Use of ${name}`).selectOption({ label: 'Forecast' });
  await advanced({ 'Training steps': 5, Paths: 20 });
  await forecast();
  // Smooth waves are readings, which have no total.
  await eventually(async () => assert.deepEqual(await results.locator('.name').allInnerTexts(), ['s0', 's2']));
});

test('rows without dates are forecast by number', async (t) => {
  const { quickForecast, data, chartRows } = await visit(t);
  await quickForecast(WAVES.replace(/^[^,\n]*,/gm, ''));
  await shows(data, /Numbered, no dates\s+Covers\s+step 0 to step 239/);
  assert.equal((await chartRows())[1][0], 'Step 240');
});

test('a phone is warned before it reads a file that may exhaust its memory', async (t) => {
  const { page, data, button } = await visit(t, { isMobile: true, hasTouch: true });
  await button('Choose a file').waitFor();
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], 'large.tsv'));
    Object.defineProperty(File.prototype, 'size', { value: 100 * 2 ** 20 });
    return transfer;
  }, CELLS);
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await shows(data.getByRole('alert'), /needs about 800 MB of memory/);
  await button('Read it anyway').click();
  await shows(data, /Every month/);
});
