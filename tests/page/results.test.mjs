// What can be done with a forecast: charts, totals, chances, the backtest, anomalies and downloads.
import assert from 'node:assert/strict';
import test from 'node:test';
import { csvOf, waves } from '../support/tables.mjs';
import { numberIn, shows, usePage } from './support.mjs';

const visit = usePage();

test('the CSV and the PNG hold what the chart shows', async (t) => {
  const { quickForecast, download, chartRows, panel, field } = await visit(t);
  await quickForecast();
  await panel.getByRole('radio', { name: 's1' }).check();
  const csv = await download('Download CSV');
  const [header, ...rows] = csv.bytes
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  assert.equal(csv.name, 'waves-forecast.csv');
  assert.equal(rows.length, 3 * 48);
  const exported = rows.find((row) => row[header.indexOf('series')] === 's1')[header.indexOf('median')];
  assert.ok(Math.abs(exported - (await chartRows())[1][2]) < 0.01);

  const plain = await download('Save as PNG');
  assert.equal(plain.name, 's1.png');
  assert.equal(plain.bytes.toString('latin1', 1, 4), 'PNG');
  await field('Show sample paths').check();
  assert.ok((await download('Save as PNG')).bytes.length > plain.bytes.length);
});

test('hundreds of series are listed a page at a time, and can be searched', async (t) => {
  const { upload, advanced, field, forecast, panel } = await visit(t);
  await upload(csvOf(waves({ rows: 96, series: 400 })));
  await field('How far ahead').fill('4');
  await advanced({ 'Training steps': 5, Paths: 20 });
  await forecast();
  assert.equal(await panel.getByRole('radio').count(), 40);
  await panel.getByRole('radio').last().scrollIntoViewIfNeeded();
  await panel.getByRole('radio', { name: 's79', exact: true }).waitFor();

  await panel.getByRole('searchbox').fill('S39');
  await shows(panel, /11 matches/);
  await panel.getByRole('radio', { name: 's399' }).check();
  await panel.getByRole('heading', { name: 's399' }).waitFor();
  await panel.getByTitle('s399').locator('.sparkline').waitFor();
});

test('a total has a joint interval, and chances are counted from the same paths', async (t) => {
  const { quickForecast, tab, panel, field, button, chartRows } = await visit(t);
  const lastBand = async () => (await chartRows()).at(-1)[4].split(' to ').map(Number);
  await quickForecast();
  const [low0, high0] = await lastBand();
  await panel.getByRole('radio', { name: 's2' }).check();
  const [low2, high2] = await lastBand();

  await tab('Totals and chances');
  await panel.getByRole('checkbox', { name: 's1' }).uncheck();
  await panel.getByRole('heading', { name: 'Total of 2 series' }).waitFor();
  const [low, high] = await lastBand();
  assert.ok(low < high && high - low < high0 + high2 - low0 - low2, 'narrower than the sum of the bands');
  assert.ok(Math.abs(low + high - (low0 + high0 + low2 + high2)) < 4, 'about the same centre');

  const chance = async (side, threshold, when) => {
    await field('The total is').selectOption(side);
    await field('Threshold').fill(String(threshold));
    await field('When').selectOption({ index: when });
    return panel.locator('.answer strong').innerText();
  };
  const [EVER, AT_END, ADDED_UP] = [0, 1, 2];
  assert.match(await chance('Above', high, AT_END), /^[4-6]%$/);
  assert.match(await chance('Below', high, AT_END), /^9[4-6]%$/);
  assert.equal(await chance('Below', high, EVER), 'Over 99%');
  assert.equal(await chance('Above', 1000, EVER), 'Under 1%');
  const middle = numberIn(await panel.getByText(/^About [\d,]+/).innerText());
  assert.ok(Math.abs(middle - 48 * (50 + 90)) < 100);
  assert.match(await chance('Above', middle, ADDED_UP), /^[3-6]\d%$/);
  await shows(
    panel,
    /The chance is \d+% that the total of 2 series, added up over the next 48 hours, is above [\d,]+\./,
  );

  await button('Untick all listed').click();
  await shows(panel, /Tick one or more series/);
});

test('the backtest is drawn over what happened, and said in words', async (t) => {
  const { quickForecast, tab, run, panel, chartRows } = await visit(t);
  await quickForecast(csvOf(waves({ rows: 480 })));
  await tab('Can I trust it?');
  await run('Test it on my data');
  await shows(
    panel,
    /Tested on 3 forecasts of 48 hours[^]*The 90% band held\s+\d+% of the time[^]*Against repeating the last 24 hours\s+\d+% less error/,
  );
  const [, first] = await chartRows();
  assert.equal(first[0], 'Mon, Jan 15, 2024, 00:00');
  assert.ok(
    first.every((cell) => cell !== ''),
    'the actual value beside the forecast',
  );
});

test('the backtest says so when the simple rule wins', async (t) => {
  const { quickForecast, tab, run, panel } = await visit(t);
  // Each day repeats the last exactly, so the simple rule cannot be beaten.
  const table = waves({ rows: 240, series: 1 });
  const { values } = table.columns[0];
  for (let row = 24; row < 240; row++) values[row] = values[row - 24];
  await quickForecast(csvOf(table));
  await tab('Can I trust it?');
  await run('Test it on my data');
  await shows(panel, /ore error\s+The simple rule did better here/);
});

test('anomalies are listed by severity and marked on the chart', async (t) => {
  const { quickForecast, tab, run, panel, field, chartRows, download } = await visit(t);
  const table = waves({ rows: 360 });
  for (let row = 0; row < 5; row++) {
    table.columns[2].values[300 + row] += 60;
    table.columns[0].values[330 + row] -= 25;
  }
  await quickForecast(csvOf(table));
  await tab('Anomalies');
  await run('Find anomalies');
  assert.deepEqual((await panel.locator('.name').allInnerTexts()).slice(0, 2), ['s2', 's0']);
  const severities = (await panel.locator('.severity').allInnerTexts()).map(numberIn);
  assert.deepEqual(
    severities,
    severities.toSorted((a, b) => b - a),
  );
  await shows(panel.locator('.caption'), /Unusually high, Jan 13, 2024/);

  await panel.getByRole('radio').nth(1).check();
  await shows(panel.locator('.caption'), /Unusually low, Jan 14, 2024/);
  const [, actual, expected] = (await chartRows()).find(([time]) => time.endsWith('Jan 14, 2024, 19:00'));
  assert.ok(Number(actual) < numberIn(expected) - 10);

  await shows(panel.locator('.row').first(), /Jan 13, 2024, [5-9] hours, unusually high/);
  const [header, first] = (await download('Alarms as CSV')).bytes.toString().split('\n');
  assert.match(header, /series,start \(UTC\),end \(UTC\),length,side/);
  assert.match(first, /^s2,2024-01-13 \d\d:00:00,2024-01-13 \d\d:00:00,\d hours,high/);

  await field('Lasting at least').fill('40');
  await shows(panel, /from before you changed the settings/);
  await field('From (optional)').fill('2024-01-13');
  await run('Find anomalies');
  await shows(panel, /Nothing unusual was found, Jan 13, 2024, 00:00/);
  assert.doesNotMatch(await panel.innerText(), /from before you changed/);

  // Single steps outside the band happen by chance.
  await field('Lasting at least').fill('1');
  await run('Find anomalies');
  const listed = await panel.getByRole('radio').count();
  await panel.getByLabel(/^Show \d+ mild alarms?$/).check();
  assert.ok((await panel.getByRole('radio').count()) > listed);
});
