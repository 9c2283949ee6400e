// A planner's jobs from start to finish: budgets, order lists, stock, scenarios and exports.
import assert from 'node:assert/strict';
import test from 'node:test';
import { excelDay, sheetsOf } from '../support/workbook.mjs';
import {
  csv,
  daysBetween,
  isoDate,
  ITEMS,
  itemSales,
  orders,
  plannedPrices,
  spareParts,
  transport,
  tripShare,
} from './made-up.mjs';
import { assertNear, numberIn, numbersIn, PLAN, shows, sum, TRUST, usePage } from './support.mjs';

const visit = usePage();

test('monthly totals over Christmas count the total column once, with actuals so far and last year', async (t) => {
  const { upload, pick, advanced, forecast, tab, panel, results, button, tableRows, download } = await visit(t);
  const { rows, text } = transport();
  const inMonth = (month) => sum(rows.filter(([date]) => date.startsWith(month)).map((row) => row[3]));
  const trueTrips = (first, last) => 3000 * sum(daysBetween(first, last).map(tripShare));
  await upload(text);
  await pick('Public holidays', 'Spain');
  await advanced({ Paths: 200 });
  await forecast();
  await shows(
    panel.locator('.caption'),
    /^The total over the next 28 days should be about [^]*of the last 28 days and .* of a year earlier\.$/,
  );

  await shows(panel, /Total of 2 series[^]*Not included: “total”/);
  const expected = trueTrips('2024-12-16', '2025-01-12');
  assertNear(numberIn(/about [\d,]+/.exec(await panel.locator('.caption').innerText())[0]), expected, 0.05 * expected);

  await tab(PLAN);
  const [header, , november, december, ...later] = await tableRows('total by month');
  assert.deepEqual(header, ['Month', 'Actual so far', 'Expected', '90% range', 'Last year', 'Change']);
  assert.deepEqual([november[0], december[0], later], ['Nov 2024', 'Dec 2024', []]);
  assertNear(numberIn(november[1]), inMonth('2024-11'), 50);
  assertNear(numberIn(december[1]), inMonth('2024-12'), 50);
  assertNear(numberIn(december[2]), inMonth('2024-12') + trueTrips('2024-12-16', '2024-12-31'), 1500);
  assertNear(numberIn(december[4]), inMonth('2023-12'), 50);

  await pick('Series', 'metro', panel);
  await button('Forecast to the end of that month').click();
  await shows(results, /The next 47 days/);
  const january = (await tableRows('metro: total by month')).at(-1);
  assert.deepEqual(january.slice(0, 2), ['Jan 2025', '–']);

  const sheets = sheetsOf((await download('Excel')).bytes);
  const written = sheets['By month'].find(([day, name]) => day === excelDay(Date.UTC(2025, 0)) && name === 'metro');
  assertNear(written[sheets['By month'][0].indexOf('Median')], numberIn(january[2]), 50);
  assert.equal(sheets.Actuals.length, 1 + rows.length);
  assert.equal(sheets.Backtest.length, 1 + 1 + 3);
});

test('a list of orders becomes daily takings by product', async (t) => {
  const { upload, data, pick, quickly, chartRows, panel } = await visit(t);
  const { rows, text } = orders();
  await upload(text, 'orders.csv');
  await shows(data, /combined into one for every day, with “quantity” and “amount” added up/);
  assert.doesNotMatch((await data.locator('.name').allInnerTexts()).join(), /order id/);

  await pick('Split by', 'product (3 values)');
  await data.getByRole('radio', { name: 'tea / amount' }).check();
  const takings = sum(
    rows.filter(([time, product]) => time.startsWith('2024-01-10') && product === 'tea').map((row) => Number(row[3])),
  );
  assertNear(Number((await chartRows(data)).find(([day]) => day.endsWith('Jan 10, 2024'))[1]), takings, 0.01);
  assert.doesNotMatch(await data.innerText(), /\bP1D\b|"sum"|`/);

  await quickly();
  await shows(panel, /Total quantity of 3 series\s+Total amount of 3 series\s+Total count of 3 series/);
});

test('each item gets its 95% stock for 14 days, and a price cut lifts that item alone', async (t) => {
  const { upload, button, field, pick, forecast, results, tab, panel, run, tableRows } = await visit(t);
  await upload(itemSales());
  await button('Mark them as known in advance').click();
  await forecast();
  await shows(results, /Assumed for the future: .*price/);

  await tab(PLAN);
  await field('Lead time in days').fill('14');
  await shows(panel, /enough for the next 14 days in 95% of/);
  const stock = (await tableRows('Overview')).slice(1);
  assert.deepEqual(
    stock.map(([name]) => name),
    ['blender / sales', 'toaster / sales', 'kettle / sales'],
  );
  for (const row of stock) {
    const ratio = numberIn(row[1]) / (14 * ITEMS[row[0].split(' ')[0]]);
    assert.ok(ratio > 1 && ratio < 1.2, `${row[0]}: ${ratio}`);
  }

  await pick('Column', 'toaster / price', panel);
  await pick('Future values', 'Change by a percentage', panel);
  await panel.getByLabel('Change in %').fill('-10');
  await shows(panel, /“toaster \/ price” is 10% lower/);
  await run('Compare with the baseline');
  const [, first, ...others] = await tableRows('The series that change most');
  assert.equal(first[0], 'toaster / sales');
  assertNear(numberIn(first[5]), 23, 8, 'the lift in percent');
  const [low, high] = numbersIn(first[4]);
  assert.ok(low > 0 && low <= numberIn(first[3]) && numberIn(first[3]) <= high);
  for (const row of others) assertNear(numberIn(row[5]), 0, 1, row[0]);

  await panel.getByLabel('Change in %').fill('-20');
  await shows(panel, /differ from those compared below/);
});

test('a scenario for one series moves those that go with it, and "Why?" names the parts and relations', async (t) => {
  const { sample, tab, pick, panel, run, tableRows, chartRows } = await visit(t);
  await sample('Three cafés');
  await panel.getByRole('radio', { name: 'Downtown' }).check();
  const medians = (await chartRows()).slice(1);

  await tab(PLAN);
  await pick('Column', 'Downtown', panel);
  await pick('Future values', 'Change by a percentage', panel);
  await panel.getByLabel('Change in %').fill('5');
  await run('Compare with the baseline');
  const changes = Object.fromEntries((await tableRows('The series that change most')).map((row) => [row[0], row[5]]));
  assertNear(numberIn(changes.Downtown), 5, 1);
  assert.ok(numberIn(changes.Station) > 1, changes.Station);

  await tab(TRUST);
  await shows(panel.locator('.findings'), /All cafés[^]*unexpectedly high/);
  await panel.getByRole('table').waitFor();
  await pick('For', 'Dec 25, 2024', panel);
  const parts = Object.fromEntries(
    (await tableRows('The parts of Downtown')).slice(1).map(([name, value]) => [name, numberIn(value)]),
  );
  const { 'Together: the median': together, ...own } = parts;
  assert.ok(parts.Holidays < -200 && 'Promotion' in parts, JSON.stringify(parts));
  assertNear(sum(Object.values(own)), together, 4);
  assertNear(together, Number(medians.find(([day]) => day.includes('Dec 25, 2024'))[2]), 2);
});

test('the ten largest parts are exported, without those that ended years ago', async (t) => {
  const { upload, data, advanced, forecast, tab, panel, pick, button, run, tableRows, download } = await visit(t);
  await upload(spareParts());
  await advanced({ Paths: 100 });
  await shows(data, /“part 59” and “part 60” ended long before the other columns, and are left out/);
  await forecast();
  await tab(PLAN);
  await shows(panel, /58 series listed, of which the first 50 are shown/);
  await button('Series').click();
  assert.equal((await tableRows('Overview'))[2][0], 'part 2');
  await run('Add backtest errors');
  await button('Backtest error').click();
  const errors = (await tableRows('Overview')).slice(1).map((row) => numberIn(row[6]));
  assert.deepEqual(
    errors,
    errors.toSorted((a, b) => b - a),
  );

  await button('Expected').click();
  await pick('Show', 'The first 10');
  const shown = (await tableRows('Overview')).slice(1);
  assert.equal(shown.length, 10);
  for (const [name] of shown) assert.ok(numberIn(name) >= 47 && numberIn(name) <= 58, name);
  const lines = (await download('This list as CSV')).bytes.toString().trim().split('\n').slice(1);
  const sheets = sheetsOf((await download('Listed series as a workbook')).bytes);
  for (const [at, [name, , expected]] of shown.entries()) {
    assert.deepEqual([lines[at].split(',')[0], sheets.Overview[at + 1][0]], [name, name]);
    assertNear(sheets.Overview[at + 1][2], numberIn(expected), 1);
  }
  assert.equal(sheets.Forecast.length, 1 + 10 * 12);
});

test('an assumed price says from which day it holds, and may have a decimal comma', async (t) => {
  const { upload, button, field, pick, advanced, forecast, setup, results, chartRows } = await visit(t);
  await upload(plannedPrices());
  await button('Mark it as known in advance').click();
  await field('How far ahead').fill('14');
  await pick('Future values', 'Set to one value');
  await field('Value').fill('3,5,0');
  await shows(setup, /Correct the future values of “price”/);
  await field('Value').fill('3,50');
  await advanced({ Paths: 100 });
  await forecast();
  await shows(results, /“price” is 3\.5 from Oct 1, 2025, and follows the file before that/);
  (await chartRows())
    .slice(1)
    .forEach(([day, , median], step) => assertNear(Number(median), step < 5 ? 100 : 171, 25, day));
});

test('levels are averaged and keep their unit, and one answer changes that everywhere', async (t) => {
  const { sample, tab, panel, results, pick, button, tableRows } = await visit(t);
  await sample('Seattle weather');
  await shows(
    panel.locator('.caption'),
    /^The average over the next 28 days should be about [\d.]+ °C.* It was [\d.]+ °C in the last 28 days and [\d.]+ °C a year earlier\.$/,
  );
  assert.doesNotMatch(await panel.innerText(), /Total/);

  await button('Change data').click();
  await sample('US jobs by sector');
  await shows(panel, /Total of 11 series[^]*average over the next 12 months should be about 14\d,\d{3} thousand jobs/);
  await pick('Over time', 'Last value (balances)');
  await shows(panel.locator('.caption'), /^The value at the end \(Dec 2016\)/);
  assert.doesNotMatch(await results.innerText(), /settings have changed/);
  await tab(PLAN);
  await tableRows('last value by month');
});

test('a text column becomes flags', async (t) => {
  const { upload, data, page } = await visit(t);
  const rows = daysBetween('2024-01-01', '2024-02-29').map((time, day) => [
    isoDate(time),
    100 + ((day * 7) % 13),
    ['tv', '', '', 'email', ''][day % 5],
  ]);
  await upload(csv([['date', 'sales', 'campaign'], ...rows]));
  await page.getByLabel('Use the text in “campaign”').check();
  await data.getByRole('radio', { name: /email/ }).waitFor();
  assert.equal(await data.getByRole('radio').count(), 3);
});
