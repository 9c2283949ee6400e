// Holidays, the user's own days, time zones, and horizons in the units that people use.
import assert from 'node:assert/strict';
import test from 'node:test';
import { csv, daysBetween, demandAt, electricity, isoDate, transport } from './made-up.mjs';
import { assertNear, PLAN, shows, usePage } from './support.mjs';

const visit = usePage();

test('two days in Melbourne time follow temperatures that are entered on the page', async (t) => {
  const { page, upload, button, field, pick, setup, forecast, results, panel, chartRows } = await visit(t, {
    permissions: ['clipboard-write'],
  });
  await upload(electricity());
  await button('Mark it as known in advance').click();
  await pick('Time zone', 'Melbourne (Australia)');
  // The file has a row for the hour that Melbourne's clocks skip.
  assert.ok(await field('The file’s times are in UTC').isChecked());
  await field('How far ahead').fill('2');
  await pick('Unit', 'days');
  await shows(setup, /up to Oct 14, 2024, 23:00/);

  const temperatures = Array.from({ length: 48 }, (_, hour) => (hour < 24 ? 14 : 22));
  await pick('Future values', 'Edit cells');
  await field('Oct 13, 2024, 00:00').focus();
  for (const [text, report] of [
    ['14\nwarm\n', /Nothing was pasted, because “warm”/],
    [temperatures.join('\r\n'), /Pasted 48 of 48/],
  ]) {
    await page.evaluate((cells) => navigator.clipboard.writeText(cells), text);
    await page.keyboard.press('ControlOrMeta+V');
    await shows(setup, report);
  }
  await forecast();
  await shows(
    results,
    /Oct 13, 2024, 00:00 to Oct 14, 2024, 23:00, Australia\/Melbourne time[^]*“temperature” has the values that you entered/,
  );
  await panel.getByText('Times in Australia/Melbourne').waitFor();
  const [, ...rows] = await chartRows();
  assert.deepEqual([rows.length, rows[9][0]], [48, 'Sun, Oct 13, 2024, 09:00']);
  rows.forEach(([time, , median], step) =>
    assertNear(Number(median.replace(',', '')), demandAt(step % 24, temperatures[step]), 70, time),
  );
});

test('the browser’s country is proposed only where the data shows its holidays, which the chart then names', async (t) => {
  const { upload, button, field, setup, advanced, forecast, chartRows } = await visit(t, { locale: 'en-ES' });
  const { rows, text } = transport();
  // Three weeks later the same rows fall on the same weekdays, but on no holidays.
  await upload(csv([['date', 'trips'], ...rows.slice(21).map(([date], row) => [date, rows[row][1]])]));
  await field('Public holidays').getByRole('option', { name: 'Spain' }).waitFor({ state: 'attached' });
  await advanced({ 'Training steps': 40, Paths: 20 });
  await forecast();
  assert.doesNotMatch(await setup.innerText(), /different on public holidays/);

  await upload(text);
  await button('Use these holidays').click();
  await forecast();
  assert.match((await chartRows()).find(([day]) => /25 Dec|Dec 25/.test(day))[0], /Christmas/);
});

test('the user’s own days are learned and marked, and stay with their file', async (t) => {
  const { page, upload, button, field, setup, forecast, chartRows } = await visit(t);
  const fairs = ['2024-01-17', '2024-02-09', '2024-03-05', '2024-04-13', '2024-05-23', '2024-06-20', '2024-07-09'];
  const rows = daysBetween('2024-01-01', '2024-06-30')
    .map(isoDate)
    .map((date, day) => [date, (fairs.includes(date) ? 200 : 100) + ((day * day) % 11)]);
  await upload(csv([['date', 'guests'], ...rows]));
  await page.getByText('Add your own days').click();
  await button('Add the day').click();
  await shows(setup, /Enter a name\.[^]*Enter a date\./);
  await field('Name of the day').fill('Fair');
  await field('Date').fill('2024-07-15');
  await button('Add the day').click();
  await shows(setup, /no past date of “Fair”, so it has no effect/);
  await button('Remove Fair, Jul 15, 2024').click();
  for (const date of fairs.slice(0, -1)) {
    await field('Date').fill(date);
    await field('Date').press('Enter');
  }
  // The last is typed but never added.
  await field('Date').fill(fairs.at(-1));
  await forecast();
  const high = (await chartRows()).filter(([, , median]) => median > 150);
  assert.deepEqual(
    high.map(([day]) => day),
    ['Tue, Jul 9, 2024 · Fair'],
  );

  await upload(csv([['date', 'visits'], ...rows]), 'other.csv');
  await shows(setup, /up to Jul 28, 2024/);
  assert.doesNotMatch(await setup.innerText(), /Fair|own days \(/);
});

test('times with offsets get the browser’s zone proposed, and zones go by their present names', async (t) => {
  const { upload, button, pick, data } = await visit(t);
  await upload(electricity().replaceAll(':00:00,', ':00:00Z,'));
  await shows(data, /to Oct 12, 2024, 12:00/);
  await button('Use America/Los Angeles').click();
  await shows(data, /to Oct 12, 2024, 05:00\s+Times\s+America\/Los_Angeles/);
  await pick('Time zone', 'Kolkata (Asia)');
  await shows(data, /to Oct 12, 2024, 17:30/);
  await pick('Time zone', 'Kyiv (Europe)');
  await shows(data, /to Oct 12, 2024, 15:00/);
});

test('a horizon starts at a natural span, and counts only open days', async (t) => {
  const { upload, field, pick, chosen, setup, button, quickly, results, tab } = await visit(t, {
    viewport: { width: 1366, height: 768 },
  });
  const table = (times) =>
    csv([
      ['time', 'a', 'b'],
      ...times.map((time, row) => [
        new Date(time).toISOString().slice(0, 19),
        50 + ((row * row) % 17),
        20 + ((row * 5) % 7),
      ]),
    ]);
  const horizon = async () => [await field('How far ahead').inputValue(), await chosen('Unit')];

  await upload(table(Array.from({ length: 36 }, (_, month) => Date.UTC(2021, month))));
  await shows(setup, /up to Jun 2024/);
  const { y, height } = await button('Forecast').boundingBox();
  assert.ok(y + height <= 768, `the button ends at ${y + height}`);

  await upload(table(Array.from({ length: 480 }, (_, step) => Date.UTC(2024, 0, 1) + step * 1_800_000)));
  await shows(setup, /up to Jan 12, 2024, 23:30/);
  assert.deepEqual(await horizon(), ['2', 'days']);
  await field('How far ahead').fill('9');
  await pick('Unit', 'weeks');
  await shows(setup, /more than 2,000 30-minute steps/);

  await upload(table(daysBetween('2024-01-01', '2024-03-30').filter((time) => new Date(time).getUTCDay() !== 0)));
  await shows(setup, /up to Apr 16, 2024/);
  await field('How far ahead').fill('2');
  await pick('Unit', 'weeks');
  await shows(setup, /up to Apr 13, 2024/);
  await quickly();
  await shows(results, /The next 12 open days[^]*total over the next 12 open days/);
  await tab(PLAN);
  await field('Lead time in open days').fill('6');
  await shows(results, /enough for the next 6 open days/);
});
