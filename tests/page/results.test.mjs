// What can be done with a forecast: charts, totals, chances and downloads.
import assert from 'node:assert/strict';
import test from 'node:test';
import { csvOf, waves } from '../support/tables.mjs';
import { csv, daysBetween, isoDate } from './made-up.mjs';
import { numberIn, shows, usePage } from './support.mjs';

const visit = usePage();

test('the CSV and the PNG hold what the chart shows', async (t) => {
  const { quickForecast, download, chartRows, panel, field } = await visit(t);
  await quickForecast();
  await panel.getByRole('radio', { name: 's1' }).check();
  const file = await download('Download CSV');
  const [header, ...rows] = file.bytes
    .toString()
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  assert.equal(file.name, 'waves-forecast.csv');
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
  await panel.getByRole('radio', { name: 's70', exact: true }).waitFor();

  await panel.getByRole('searchbox').fill('S39');
  await shows(panel, /11 matches/);
  await panel.getByRole('radio', { name: 's399' }).check();
  await panel.getByRole('heading', { name: 's399' }).waitFor();
  await panel.locator('.row', { hasText: 's399' }).locator('.sparkline').waitFor();
});

test('a total has a joint interval, and chances are counted from the same paths', async (t) => {
  const { quickForecast, open, panel, field, button, chartRows } = await visit(t);
  const lastBand = async () => (await chartRows()).at(-1)[4].split(' to ').map(Number);
  await quickForecast();
  await panel.getByRole('radio', { name: 's0' }).check();
  const [low0, high0] = await lastBand();
  await panel.getByRole('radio', { name: 's2' }).check();
  const [low2, high2] = await lastBand();

  await open('Add up a total of your own');
  await button('Tick all listed').click();
  await panel.getByRole('checkbox', { name: 's1' }).uncheck();
  await shows(panel, /Adds up “s0” and “s2”/);
  const [low, high] = await lastBand();
  assert.ok(low < high && high - low < high0 + high2 - low0 - low2, 'narrower than the sum of the bands');
  assert.ok(Math.abs(low + high - (low0 + high0 + low2 + high2)) < 4, 'about the same centre');

  const chance = async (side, threshold, when) => {
    await field('The value is').selectOption({ label: side });
    await field('Threshold').fill(String(threshold));
    await field('When').selectOption({ index: when });
    return panel.locator('.answer strong').innerText();
  };
  const [EVER, AT_END, ADDED_UP] = [0, 1, 2];
  assert.match(await chance('Above', high, AT_END), /^[4-6]%$/);
  assert.match(await chance('Below', high, AT_END), /^9[4-6]%$/);
  assert.equal(await chance('Below', high, EVER), 'Over 99%');
  assert.equal(await chance('Above', 1000, EVER), 'Under 1%');
  const middle = numberIn(/about [\d,.]+/.exec(await panel.locator('.caption').innerText())[0]);
  assert.ok(Math.abs(middle - 48 * (50 + 90)) < 100);
  assert.match(await chance('Above', middle, ADDED_UP), /^[3-6]\d%$/);
  await shows(panel, /The chance is \d+% that “Your own total”, added up over the next 48 hours, is above [\d,]+\./);
});

test('a falling balance gets the date on which it runs out, and a German threshold its thousands', async (t) => {
  const { quickForecast, pick, field, part } = await visit(t, { locale: 'de-DE' });
  const days = daysBetween('2025-01-01', '2025-06-30');
  // It is at 70,000 on the last day, and falls by 1,000 a day.
  const rows = days.map((time, day) => [
    isoDate(time),
    70_000 + 1000 * (days.length - 1 - day) + ((day * day) % 7) * 100 - 200,
  ]);
  await quickForecast(csv([['date', 'balance'], ...rows]));
  await pick('The value is', 'Below');
  await field('Threshold').fill('60.700');
  await shows(
    part('What is the chance, and when?'),
    /Read as 60700[^]*first day below 60\.700 should be (about )?(0[89]|1[0-3])\.07\.2025/,
  );
  await field('Threshold').fill('sechzig');
  await shows(part('What is the chance, and when?'), /Enter a number, such as 1234,5[^]*Enter a threshold/);
});
