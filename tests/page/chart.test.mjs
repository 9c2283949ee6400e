// scoregrad-wasm/chart by itself, on a bare page under a strict policy.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'node:test';
import { ROOT } from '../support/folders.mjs';
import { eventually, shows, usePage } from './support.mjs';

const visit = usePage();

const files = {
  'index.html': `<!doctype html><meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'self'; img-src data:"><link rel="icon" href="data:,"><div id="box"></div>`,
  'chart.js': readFileSync(join(ROOT, 'pkg/dist/chart/index.js')),
};

/** A hundred days on which the value is the day's number, then ten of a forecast whose quantile q is 100 + 100 q. */
async function openChart(t, settings) {
  const opened = await visit(t, { files, ...settings });
  await opened.page.evaluate(async () => {
    const { createChart } = await import('./chart.js');
    const days = (from, length) => Float64Array.from({ length }, (_, day) => Date.UTC(2024, 0, 1 + from + day));
    window.options = {
      history: {
        time: days(0, 100),
        columns: [{ name: 'a', values: days(0, 100).map((_, day) => (day === 90 ? NaN : day)) }],
      },
      forecast: {
        time: days(100, 10),
        frequency: 'P1D',
        series: ['a'],
        samples: 1,
        paths: new Float64Array(10).fill(120),
        quantile: (q) => new Float64Array(10).fill(100 + 100 * q),
      },
    };
    window.chart = createChart(document.getElementById('box'), window.options);
  });
  const plot = opened.page.locator('.u-over');
  const readout = opened.page.locator('.readout');

  /** The times that the readout gives at the two edges. */
  async function edges() {
    const { width } = await plot.boundingBox();
    const timeAt = (x) => plot.hover({ position: { x, y: 200 } }).then(() => readout.locator('strong').innerText());
    return `${await timeAt(1)} | ${await timeAt(width - 1)}`.replace(/\w+, (\w+ \d+), 2024/g, '$1');
  }
  return { ...opened, plot, readout, edges };
}

/** How many of the canvas's pixels are mostly red. */
const redPixels = (page) =>
  page.locator('canvas').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && red > 2 * data[at + 2] && red > 100).length;
  });

test('importing it touches nothing, in Node or in a browser', async (t) => {
  assert.deepEqual(Object.keys(await import('scoregrad-wasm/chart')), ['createChart']);
  const { page } = await visit(t, { files });
  const touched = await page.evaluate(async () => {
    const calls = [];
    for (const name of ['addEventListener', 'dispatchEvent', 'matchMedia']) window[name] = () => calls.push(name);
    await import('./chart.js');
    return calls;
  });
  assert.deepEqual(touched, []);
});

test('the readout gives the values under the cursor, in UTC', async (t) => {
  const { page, edges, readout } = await openChart(t);
  assert.equal(await edges(), 'Mar 1 | Apr 19');
  await shows(readout, /Median\s+150\s+50% band\s+125 to 175\s+90% band\s+105 to 195/);
  await page.evaluate(() => window.chart.zoom({ from: Date.UTC(2024, 2, 21), to: Date.UTC(2024, 2, 31) }));
  assert.equal(await edges(), 'Mar 21 | Mar 31');
  await shows(readout, /No value/);
});

test('dragging and the buttons zoom, and an update keeps the zoom', async (t) => {
  const { page, plot, button, edges } = await openChart(t);
  const { x, y, width } = await plot.boundingBox();
  await page.mouse.move(x + (width * 9.7) / 49, y + 100);
  await page.mouse.down();
  await page.mouse.move(x + (width * 30.3) / 49, y + 100, { steps: 4 });
  await page.mouse.up();
  assert.equal(await edges(), 'Mar 11 | Mar 31');
  await page.evaluate(() => window.chart.update({ paths: 1 }));
  assert.equal(await edges(), 'Mar 11 | Mar 31');
  await button('Zoom in').click();
  assert.equal(await edges(), 'Mar 16 | Mar 26');
  for (let times = 0; times < 4; times++) await button('Zoom out').click();
  assert.equal(await edges(), 'Jan 1 | Apr 19');
  await button('Reset zoom').click();
  assert.equal(await edges(), 'Mar 1 | Apr 19');
});

test('a tap shows the readout, and a swipe moves along the time axis', async (t) => {
  const { page, context, plot, readout, edges } = await openChart(t, { hasTouch: true });
  const { x, y, width } = await plot.boundingBox();
  await plot.tap({ position: { x: (width * 10) / 49, y: 100 } });
  await shows(readout, /Mar 11, 2024\s+Actual\s+70/);
  const session = await context.newCDPSession(page);
  const touch = (type, ...days) =>
    session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints: days.map((day) => ({ x: x + (width * day) / 49, y: y + 100 })),
    });
  await touch('touchStart', 20);
  for (const day of [23, 26, 29.7]) await touch('touchMove', day);
  await touch('touchEnd');
  await eventually(async () => assert.equal(await edges(), 'Feb 21 | Apr 9'));
});

test('the table pages through every row', async (t) => {
  const { page, button } = await openChart(t);
  await button('Table').click();
  await shows(page.locator('.pager'), /Rows 101 to 110 of 110/);
  await button('Earlier').click();
  await shows(page.locator('tbody tr').first(), /Mon, Jan 1, 2024\s+0/);
});

test('it marks only its own series’ alarms, and follows the page’s colours and width', async (t) => {
  const { page } = await openChart(t);
  const showAlarm = (series) =>
    page.evaluate((name) => {
      const time = [Date.UTC(2024, 2, 20), Date.UTC(2024, 2, 21)];
      window.chart.update({
        alarms: [
          {
            series: name,
            start: time[0],
            end: time[1],
            severity: 1,
            time,
            observed: [79, 80],
            lower: [60, 60],
            median: [65, 65],
            upper: [70, 70],
          },
        ],
      });
    }, series);
  await showAlarm('a');
  assert.ok((await redPixels(page)) > 100);
  await showAlarm('b');
  assert.equal(await redPixels(page), 0);

  await page.evaluate(() => document.body.style.setProperty('--scoregrad-forecast', 'red'));
  await eventually(async () => assert.ok((await redPixels(page)) > 1000));
  await page.evaluate(() => (document.body.style.width = '300px'));
  await eventually(async () => assert.equal((await page.locator('canvas').boundingBox()).width, 300));
});

test('bad options are refused by name and change nothing, and a destroyed chart is gone', async (t) => {
  const { page, edges } = await openChart(t);
  const update = (changes) => page.evaluate((given) => window.chart.update(given), changes);
  await assert.rejects(update({ series: 'b' }), /series "b"/);
  await assert.rejects(update({ colour: 'red' }), /no option "colour"/);
  await assert.rejects(update({ paths: -1 }), /"paths"/);
  await assert.rejects(
    page.evaluate(() => window.chart.zoom({ from: 2, to: 1 })),
    /from, to/,
  );
  await update({});
  assert.equal(await edges(), 'Mar 1 | Apr 19');

  await update({ history: { time: [], columns: [] } });
  assert.equal(await edges(), 'Apr 10 | Apr 19');

  await page.evaluate(() => window.chart.destroy());
  assert.equal(await page.locator('#box > *').count(), 0);
  await assert.rejects(update({}), /destroyed/);
});

test('a zone, a unit, holidays and a baseline are shown and named', async (t) => {
  const { page, readout } = await openChart(t);
  const legend = page.locator('.legend');
  await page.evaluate(() => {
    const baseline = { ...window.options.forecast, quantile: () => new Float64Array(10).fill(90) };
    window.chart.update({
      unit: 'kWh',
      timeZone: 'America/New_York',
      baseline,
      holidays: [{ time: Date.UTC(2024, 3, 19), name: 'Fair' }],
    });
  });
  await page.getByRole('application').press('End');
  // Dates belong to no zone.
  await shows(readout, /^Fri, Apr 19, 2024 · Fair[^]*Baseline\s+90$/);
  await shows(legend, /Holiday\s+Values in kWh$/);

  await page.evaluate(() => {
    const time = Array.from({ length: 48 }, (_, hour) => Date.UTC(2024, 3, 18, 4 + hour));
    window.chart.update({
      forecast: undefined,
      baseline: undefined,
      frequency: 'PT1H',
      history: { time, columns: [{ name: 'a', values: time.map((_, hour) => hour) }] },
    });
  });
  await page.getByRole('application').press('End');
  await shows(readout, /^Fri, Apr 19, 2024, 23:00 · Fair/);
  await shows(legend, /Times in America\/New_York$/);
});
