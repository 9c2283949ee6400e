// "Can I trust it?" and "What was unusual?".
import assert from 'node:assert/strict';
import test from 'node:test';
import { csvOf, waves } from '../support/tables.mjs';
import { OUTAGE, randomWalk, requests } from './made-up.mjs';
import { numberIn, shows, TRUST, UNUSUAL, usePage } from './support.mjs';

const visit = usePage();

test('the backtest is drawn over what happened, and is frank about the simple rules', async (t) => {
  const { quickForecast, tab, run, part, chartRows } = await visit(t);
  const trust = part('Can I trust it?');
  async function backtest(contents, name) {
    await quickForecast(contents, name);
    await tab(TRUST);
    await run('Test it on my data');
  }

  await backtest(csvOf(waves({ rows: 480 })));
  await shows(
    trust,
    /Tested on 3 forecasts of 48 hours[^]*The 90% band held\s+\d+% of the time[^]*\d+% less error than repeating the last 24 hours/,
  );
  const [, first] = await chartRows(trust);
  assert.equal(first[0], 'Mon, Jan 15, 2024, 00:00');
  assert.ok(
    first.every((cell) => cell !== ''),
    'the actual value beside the forecast',
  );

  await backtest(randomWalk(), 'walk.csv');
  await shows(trust, /(No better|Not clearly better|Worse) than the last value/);
  assert.doesNotMatch(await trust.innerText(), /less error/);
});

test('an outage is named with its hours: before a rebound, after growth, and when its cells are blank', async (t) => {
  const { quickForecast, tab, run, panel } = await visit(t);
  const isOut = (row) => row >= OUTAGE.first && row <= OUTAGE.last;
  const isRebound = (row) => row > OUTAGE.last && row <= OUTAGE.last + 4;
  for (const [name, change, kind] of [
    ['rebound', (value, row) => (isOut(row) ? 0 : isRebound(row) ? 3 * value : value), 'unusually low'],
    ['growth', (value, row) => (isOut(row) ? 0 : row >= 15 * 24 ? 1.3 * value : value), 'unusually low'],
    ['blank', (value, row) => (isOut(row) ? NaN : value), 'no values'],
  ]) {
    await quickForecast(requests(change), `${name}.csv`);
    await tab(UNUSUAL);
    await run('Find anomalies');
    await panel.getByRole('radio', { name: `Mar 19, 2024, 10:00, 6 hours, ${kind}` }).check();
    await shows(panel.locator('.caption'), /Mar 19, 2024, 10:00 to Mar 19, 2024, 15:00/);
  }
});

test('anomalies are listed by severity, marked on the chart and given their unit', async (t) => {
  const { quickForecast, tab, run, panel, field, chartRows, download } = await visit(t);
  const table = waves({ rows: 360 });
  for (let row = 0; row < 5; row++) {
    table.columns[2].values[300 + row] += 60;
    table.columns[0].values[330 + row] -= 25;
  }
  table.columns[2].name = 's2 (kWh)';
  await quickForecast(csvOf(table));
  await tab(UNUSUAL);
  await run('Find anomalies');
  assert.deepEqual((await panel.locator('.name').allInnerTexts()).slice(0, 2), ['s2 (kWh)', 's0']);
  const severities = (await panel.locator('.severity').allInnerTexts()).map(numberIn);
  assert.deepEqual(
    severities,
    severities.toSorted((a, b) => b - a),
  );
  await shows(panel.locator('.caption'), /Unusually high, Jan 13, 2024.* it was [\d.]+ kWh/);

  await panel.getByRole('radio').nth(1).check();
  await shows(panel.locator('.caption'), /Unusually low, Jan 14, 2024/);
  const [, actual, expected] = (await chartRows()).find(([time]) => time.endsWith('Jan 14, 2024, 19:00'));
  assert.ok(Number(actual) < numberIn(expected) - 10);

  const [header, first] = (await download('Alarms as CSV')).bytes.toString().split('\n');
  assert.match(header, /series,start \(UTC\),end \(UTC\),length,side/);
  assert.match(first, /^s2 \(kWh\),2024-01-13 \d\d:00:00,2024-01-13 \d\d:00:00,\d hours,high/);

  await field('Lasting at least').fill('40');
  await shows(panel, /from before you changed the settings/);
  await field('From (optional)').fill('2024-01-13');
  await run('Find anomalies');
  await shows(panel, /Nothing unusual was found in the rows of Jan 13, 2024, 00:00/);
  assert.doesNotMatch(await panel.innerText(), /from before you changed/);

  // Single steps outside the band happen by chance.
  await field('Lasting at least').fill('1');
  await run('Find anomalies');
  const listed = await panel.getByRole('radio').count();
  await panel.getByLabel(/^Show \d+ mild alarms?$/).check();
  assert.ok((await panel.getByRole('radio').count()) > listed);
});
