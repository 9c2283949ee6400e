// A planner's two months, from a list of orders: groups, an override, the saved file, and what came of it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import { ROOT } from '../support/folders.mjs';
import { chainOrders } from './made-up.mjs';
import { assertNear, FUTURE, numberIn, numbersIn, PLAN, shows, sum, usePage } from './support.mjs';

const visit = usePage();
const FIRST_VERSION = readFileSync(join(ROOT, 'tests/fixtures/page-v1/orders.scoregrad'));

test('January’s forecast is grouped, overridden and saved, and February’s data scores and updates it', async (t) => {
  const {
    page,
    upload,
    drop,
    data,
    pick,
    field,
    button,
    open,
    advanced,
    forecast,
    tab,
    panel,
    part,
    results,
    rowsOf,
    download,
  } = await visit(t);
  page.on('dialog', (dialog) => dialog.accept());
  await upload(chainOrders('2024-01-31').text, 'orders.csv');
  await pick('Split by', 'store (3 values)');
  await pick('And by', 'product (2 values)');
  await data.getByRole('radio', { name: 'Bath / rice / amount' }).waitFor();
  await field('How far ahead').fill('2');
  await pick('Unit', 'months');
  await advanced({ 'Training steps': 40, Paths: 200 });
  await forecast();

  await pick('Group by', 'region');
  await panel.getByRole('radio', { name: 'North / amount' }).check();
  await shows(panel, /Adds up “Leeds \/ tea \/ amount”, .* and “York \/ rice \/ amount”\./);
  // The north takes 480 a day, so its running total passes 5,000 on the eleventh.
  await field('Threshold').fill('5000');
  await shows(part('What is the chance, and when?'), /running total above 5,000 should be (about )?Feb 1[012], 2024/);

  await tab(PLAN);
  const before = (await rowsOf('total by month'))['Mar 2024'];
  assertNear(numberIn(before[1]), 31 * 480, 700);
  await open('Override a month');
  await pick('Month to set', 'Mar 2024');
  await field('Your figure').fill('-5');
  await button('Override').click();
  await shows(panel, /cannot give this figure/);
  await field('Your figure').fill('20,000');
  await button('Override').click();
  const after = (await rowsOf('total by month'))['Mar 2024'];
  const relativeRange = ([, median, range]) => (numbersIn(range)[1] - numbersIn(range)[0]) / numberIn(median);
  assert.equal(after[1], '20,000');
  assertNear(relativeRange(after) / relativeRange(before), 1, 0.1);
  await pick('Series', 'Total amount of 6 series');
  const total = await rowsOf('total by month');
  assertNear(numberIn(total['Mar 2024'][1]), 20_000 + 31 * 240, 400);
  const [saved, csv] = [await download('Save for next time'), await download('Download CSV')];
  assert.equal(saved.name, 'orders.scoregrad');

  await page.reload();
  await drop({ [saved.name]: saved.bytes });
  await shows(results, /This is the saved forecast[^]*“North \/ amount” is set to 20,000 for Mar 2024/);
  await tab(PLAN);
  assert.deepEqual(await rowsOf('total by month'), total);
  assert.deepEqual((await download('Download CSV')).bytes, csv.bytes);

  const { rows, text } = chainOrders('2024-02-29');
  const inFebruary = (isWanted) => sum(rows.filter((row) => row[0] >= '2024-02' && isWanted(row)).map((row) => row[4]));
  await drop({ 'february.csv': text });
  const did = part('How did the last forecast do?');
  await shows(did, /Feb 1, 2024 to Feb 29, 2024[^]*leave out “Leeds \/ jam \/ amount”[^]*above the range/);
  const [forecastFigure, actual] = (await did.locator('.stat strong').allInnerTexts()).map(numberIn);
  assert.equal(forecastFigure, numberIn(total['Feb 2024'][1]));
  assertNear(
    actual,
    inFebruary((row) => row[3] !== 'jam'),
    0.6,
  );
  const south = (await rowsOf('How each series did'))['South / amount'];
  assertNear(numberIn(south[2]), -33, 5, 'the south’s miss in percent');
  assert.equal(south[4], 'No');

  await shows(part('What changed?'), /Mar 1, 2024 to Mar 31, 2024.*New: “Leeds \/ jam \/ amount”/);
  const changed = await rowsOf('What changed');
  assertNear(numberIn(changed['South / amount'][3]), 50, 20, 'the south’s change in percent');
  await tab(FUTURE);
  await shows(results, /Mar 1, 2024 to Apr 30, 2024[^]*Total amount of 7 series/);
  await tab(PLAN);
  await pick('Series', 'North / amount');
  assert.equal((await rowsOf('total by month'))['Mar 2024'][1], '20,000');
  assert.deepEqual(
    await page.evaluate(async () => [localStorage.length, (await indexedDB.databases()).length]),
    [0, 0],
  );
});

test('a file of the first version opens whole, and a damaged or newer one is refused by name', async (t) => {
  const { page, drop, results, tab, rowsOf, field, chosen, pick, part, run } = await visit(t);
  const whole = JSON.parse(gunzipSync(FIRST_VERSION));
  const altered = (change) => gzipSync(JSON.stringify({ ...whole, ...change }));
  const damaged = Buffer.from(FIRST_VERSION);
  damaged[damaged.length >> 1] ^= 1;
  for (const [name, contents, message] of [
    ['newer', altered({ version: 1000 }), /newer release of this page, in version 1000/],
    ['damaged', damaged, /damaged/],
    ['cut', FIRST_VERSION.subarray(0, 1000), /damaged/],
    ['foreign', 'date,sales', /not saved by this page/],
    ['misshapen', altered({ questions: { overrides: [{ value: 'many' }] } }), /damaged/],
    ['shortened', altered({ table: { ...whole.table, time: whole.table.time.slice(1) } }), /damaged/],
    ['mixed', altered({ table: { ...whole.table, columns: whole.table.columns.slice(1) } }), /damaged/],
    ['paths', altered({ forecast: { ...whole.forecast, samples: 1 } }), /forecast is damaged/],
    ['weights', altered({ model: whole.model.slice(0, 400) }), /model/],
  ]) {
    await drop({ [`${name}.scoregrad`]: contents });
    await shows(page.getByRole('alert'), new RegExp(`“${name}\\.scoregrad” could not be opened[^]*${message.source}`));
  }

  await drop({ 'orders.scoregrad': FIRST_VERSION });
  await shows(results, /The next 60 days\s+20 futures[^]*Feb 1, 2024 to Mar 31, 2024/);
  assert.doesNotMatch(await results.innerText(), /settings have changed/);
  assert.deepEqual(
    [
      await field('How far ahead').inputValue(),
      await chosen('Unit'),
      await chosen('Public holidays'),
      await chosen('Group by'),
    ],
    ['2', 'months', 'Ireland', 'region'],
  );
  await tab(PLAN);
  const budget = await rowsOf('North / amount: total by month');
  const january = chainOrders('2024-01-31').rows.filter(([date, , region]) => date >= '2024' && region === 'North');
  assertNear(numberIn(budget['Jan 2024'][0]), sum(january.map((row) => row[4])), 0.6);
  assert.equal(budget['Mar 2024'][1], '20,000');

  // A scenario shows that the model came back too.
  await pick('Future values', 'Change by a percentage', part('What if?'));
  await field('Change in %').fill('10');
  await run('Compare with the baseline');
  await rowsOf('The series that change most');

  await drop({ 'february.csv': chainOrders('2024-02-29').text, 'orders.scoregrad': FIRST_VERSION });
  await shows(part('How did the last forecast do?'), /Feb 1, 2024 to Feb 29, 2024/);
});
