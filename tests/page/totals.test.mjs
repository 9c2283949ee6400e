// Ordinary files whose totals are easy to get wrong, each against its own figures.
import assert from 'node:assert/strict';
import test from 'node:test';
import { sheetsOf } from '../support/workbook.mjs';
import { csv, dailySales, quietShop, till } from './made-up.mjs';
import { assertNear, numberIn, PLAN, shows, sum, usePage } from './support.mjs';

const visit = usePage();

const within = (rows, prefix, column) =>
  sum(rows.filter(([date]) => date.startsWith(prefix)).map((row) => Number(row[column])));
const withSum = (rows) => rows.map((row) => [...row, sum(row.slice(1))]);
const branches = () => withSum(dailySales('2026-05-02', '2026-11-17', [1100, 650, 320]));

test('a till’s count of rows is not added to its sales', async (t) => {
  const { quickForecast, tab, rowsOf } = await visit(t);
  const { rows, text } = till();
  await quickForecast(text, 'till.csv');
  await tab(PLAN);
  assertNear(numberIn((await rowsOf('total by month'))['Oct 2026'][0]), within(rows, '2026-10', 1), 0.5);
});

test('a sum column that is off in one row is counted once, unless the user says that it is a part', async (t) => {
  const { upload, quickly, forecast, data, panel, part, field, pick, open } = await visit(t);
  const rows = branches();
  rows[100][4] -= 120;
  await upload(csv([['Date', 'North', 'South', 'West', 'Sum'], ...rows]));
  await shows(data, /Adds up “North”, “South” and “West”\. Not included: “Sum” \(already a total\)/);
  await quickly();
  // The parts take about 58,000 in 28 days.
  await field('Threshold').fill('70,000');
  await shows(part('What is the chance, and when?'), /Under 1%/);

  await open('Add up a total of your own');
  for (const name of ['North', 'Sum']) await panel.getByRole('checkbox', { name }).check();
  await shows(panel, /“Sum” is itself a total/);

  await data.getByRole('radio', { name: 'Sum' }).check();
  await pick('In totals', 'Is added to “North”, “South” and 1 more');
  await shows(data, /Adds up “North”, “South”, “West” and “Sum”\./);
  await forecast();
  await panel.getByRole('radio', { name: 'Total of 4 series' }).check();
  await shows(part('What is the chance, and when?'), /Over 99%/);
});

test('every branch is in the total, whatever it is called, on the page and in the workbook', async (t) => {
  const { quickForecast, tab, panel, rowsOf, download } = await visit(t);
  const rows = branches();
  await quickForecast(csv([['Date', 'Online sales', 'Store sales', 'Wholesale', 'Total'], ...rows]));
  await tab(PLAN);
  await shows(panel, /Adds up “Online sales”, “Store sales” and “Wholesale”\. Not included: “Total”/);
  const budget = await rowsOf('total by month');
  assert.equal(numberIn(budget['Oct 2026'][0]), within(rows, '2026-10', 4));

  const sheets = sheetsOf((await download('Excel')).bytes);
  const median = sheets.Total[0].indexOf('Median');
  const november = numberIn(budget['Nov 2026'][1]);
  assert.ok(
    sheets.Total.some((row) => Math.abs(row[median] - november) <= 10),
    `${november} is in the workbook`,
  );
  assert.match(sheets.Remarks[1][0], /Adds up .*“Wholesale”/);
});

test('every product gets an amount to cover, whatever its name, from enough paths', async (t) => {
  const { upload, advanced, forecast, tab, field, pick, panel, results, rowsOf, run } = await visit(t);
  const products = {
    'Chicken stock': 20,
    'Wind chime': 7,
    'Price tag roll': 4,
    'All-purpose flour': 60,
    'Spirit level': 2,
    'Total cereal': 14,
    'Index cards': 10,
    'Milk (1L)': 3,
    Sugar: 150,
  };
  await upload(
    csv([['Date', ...Object.keys(products)], ...dailySales('2026-05-01', '2026-11-17', Object.values(products))]),
    'stock-usage.csv',
  );
  await field('How far ahead').fill('14');
  await advanced({ 'Training steps': 200 });
  await forecast();
  await shows(results, /1,000 futures[^]*Total of 9 series/);

  await tab(PLAN);
  const stock = await rowsOf('Overview');
  for (const [name, level] of Object.entries(products)) {
    const ratio = numberIn(stock[name][0]) / (14 * (level + 0.9));
    assert.ok(ratio > 0.97 && ratio < 1.4, `${name}: ${ratio}`);
  }

  await field('Lead time in days').pressSequentially('45');
  await shows(panel, /whole number from 1 to 14/);
  assert.equal((await rowsOf('Overview')).Sugar[0], '–');
  await field('Lead time in days').fill('7');
  assertNear(numberIn((await rowsOf('Overview')).Sugar[0]), 7 * 155, 80);

  await pick('Service level', '98%');
  await run('Simulate 2,500 futures');
  await shows(results, /2,500 futures simulated/);
  assert.doesNotMatch(await panel.innerText(), /rough amount/);
});

test('a slow seller whose sales are all noughts and ones is not offered as a driver', async (t) => {
  const { upload, data } = await visit(t);
  const levels = [20, 7, 4, 60, 2, 14, 10, 3, 150, 30, 12];
  const rows = dailySales('2026-05-01', '2026-08-31', levels).map((row, day) => [...row, Number((day * day) % 7 < 2)]);
  const names = 'Tea Coffee Rice Pasta Oats Soap Jam Honey Sugar Eggs Beans Salt'.split(' ');
  await upload(csv([['Date', ...names], ...rows]));
  await shows(data, /Total of 12 series/);
  assert.doesNotMatch(await data.innerText(), /as known in advance/);
});

test('closed days leave the current quarter in the budget, in calendar and fiscal years', async (t) => {
  const { upload, field, pick, quickly, tab, rowsOf } = await visit(t);
  const closed = ['10-12', '11-11', '11-26', '12-25', '01-01', '07-04'];
  const rows = dailySales('2025-06-01', '2026-12-10', [1100]).filter(([date]) => !closed.includes(date.slice(5)));
  const over = (...months) => sum(months.map((month) => within(rows, month, 1)));
  await upload(csv([['Date', 'Sales'], ...rows]));
  await field('How far ahead').fill('5');
  await pick('Unit', 'months');
  await quickly();
  await tab(PLAN);
  await pick('Period', 'Quarters');
  const [soFar, expected] = (await rowsOf('total by quarter'))['Q4 2026'];
  assert.equal(numberIn(soFar), over('2026-10', '2026-11', '2026-12'));
  assertNear(numberIn(expected), numberIn(soFar) + 22 * 1100, 5000);

  await pick('The year starts in', 'February');
  const fiscal = await rowsOf('total by quarter');
  assert.equal(numberIn(fiscal['Q3 (Aug to Oct 2026)'][0]), over('2026-08', '2026-09', '2026-10'));
  assert.equal(numberIn(fiscal['Q4 (Nov to Jan 2027)'][0]), over('2026-11', '2026-12'));
});

test('a month with a blank cell shows the file’s own figure, and a mark', async (t) => {
  const { quickForecast, tab, rowsOf } = await visit(t);
  const rows = dailySales('2026-05-01', '2026-11-17', [1100, 650, 320]);
  for (const row of rows) if (['2026-10-14', '2026-11-03'].includes(row[0])) row[2] = '';
  await quickForecast(csv([['Date', 'North', 'South', 'West'], ...rows]));
  await tab(PLAN);
  const budget = await rowsOf('total by month');
  const inFile = (month) => sum([1, 2, 3].map((column) => within(rows, month, column))).toLocaleString('en-US');
  assert.equal(budget['Sep 2026'][0], inFile('2026-09'));
  assert.equal(budget['Oct 2026'][0], `${inFile('2026-10')} 1 day with a missing value`);
  assert.equal(budget['Nov 2026'][0], `${inFile('2026-11')} 1 day with a missing value`);
});

test('a quiet shop’s days without a sale are zeros, which it is asked about, and no product is a driver', async (t) => {
  const { upload, data, pick, chosen, forecast, panel } = await visit(t);
  await upload(quietShop());
  await pick('Split by', 'product (6 values)');
  await data.getByRole('radio', { name: 'Shelf / amount' }).waitFor();
  await forecast();
  await panel.getByRole('radio', { name: 'Shelf / amount' }).check();
  // One sale of 200 in eight days makes 700 in 28.
  assertNear(numberIn(/about [\d,]+/.exec(await panel.locator('.caption').innerText())[0]), 700, 450);
  assert.doesNotMatch(await data.innerText(), /as known in advance/);

  const question = data.getByLabel(/no row/).first();
  assert.match(await chosen(/with no row a zero/), /zero/i);
  await question.selectOption({ index: 1 - (await question.evaluate((menu) => menu.selectedIndex)) });
  await shows(data, /No value in 1\d\d of 192 rows/);
  assert.doesNotMatch(await data.innerText(), /as known in advance/);
});

test('a pivot table’s blank cells are zeros, which it is asked about', async (t) => {
  const { quickForecast, chosen, tab, rowsOf } = await visit(t);
  const seldom = (day, item) => ((day * day * item + day) % 11 < 3 ? 1 + (day % 2) : '');
  const rows = dailySales('2026-05-01', '2026-11-17', [30]).map((row, day) => [...row, seldom(day, 1), seldom(day, 3)]);
  await quickForecast(csv([['Date', 'Tea', 'Rug', 'Mat'], ...rows]));
  assert.equal(await chosen('Is a day with no value a zero?'), 'Yes, it is zero');
  await tab(PLAN);
  const usual = (28 * within(rows, '2026', 2)) / rows.length;
  assertNear(numberIn((await rowsOf('Overview')).Rug[1]), usual, usual / 2);
});
