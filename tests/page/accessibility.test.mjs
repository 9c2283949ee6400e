import assert from 'node:assert/strict';
import test from 'node:test';
import axe from 'axe-core';
import { csvOf, waves } from '../support/tables.mjs';
import { FUTURE, PLAN, shows, TRUST, UNUSUAL, usePage } from './support.mjs';

const visit = usePage();

const LOOKS = {
  'light on a desktop': { colorScheme: 'light', viewport: { width: 1280, height: 800 } },
  'dark on a phone': { colorScheme: 'dark', viewport: { width: 340, height: 700 }, hasTouch: true },
};

for (const [look, settings] of Object.entries(LOOKS)) {
  test(`no state has an axe-core finding or scrolls sideways, ${look}`, async (t) => {
    const {
      page,
      upload,
      advanced,
      button,
      field,
      data,
      results,
      panel,
      part,
      forecast,
      tab,
      open,
      run,
      pick,
      download,
      drop,
    } = await visit(t, settings);
    await page.evaluate(axe.source);

    async function audit(state) {
      const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ['violations'] }));
      assert.deepEqual(
        violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
        [],
        state,
      );
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), settings.viewport.width, state);
    }

    await button('Paste cells').click();
    await audit('start');
    await upload('no table', 'wrong.csv');
    await data.getByRole('alert').waitFor();
    await audit('error');

    const table = waves({ series: 10 });
    table.columns[0].name = 'a_very_long_name_'.repeat(6);
    table.columns[0].values.fill(500, 220, 226);
    await upload(csvOf(table));
    await field('Use of s9').selectOption({ label: 'Known in advance' });
    await pick('Future values', 'Edit cells');
    await pick('Public holidays', 'Spain');
    await pick('Time zone', 'Madrid (Europe)');
    await page.getByText('Add your own days').click();
    await field('Name of the day').fill('Fair');
    await field('Date').fill('2024-01-05');
    await button('Add the day').click();
    await advanced({ 'Training steps': 1_000_000 });
    await page.getByText('Something read wrongly?').click();
    await button('Forecast').click();
    await button('Cancel').waitFor();
    await audit('data, settings and progress');
    await button('Cancel').click();

    await advanced({ 'Training steps': 10, Paths: 20 });
    await forecast();
    const { y } = await results.locator('h2:focus').boundingBox();
    assert.ok(y >= 0 && y < settings.viewport.height / 2, `the results’ heading is at ${y}`);
    await field('Threshold').fill('1400');
    await open('Add up a total of your own');
    await panel.getByRole('button', { name: 'Table' }).click();
    await audit(FUTURE);
    await tab(PLAN);
    await open('Override a day');
    await field('Your figure').fill('30000');
    await button('Override').click();
    await pick('Future values', 'Edit cells', panel);
    await part('What if?').getByRole('textbox').first().fill('300');
    await run('Compare with the baseline');
    await audit(PLAN);
    await tab(TRUST);
    await run('Test it on my data');
    await open('Scores for specialists');
    const parts = part('Why?').locator('.parts');
    assert.ok(await parts.evaluate((box) => box.scrollWidth <= box.clientWidth), 'the parts fit');
    await audit(TRUST);
    await tab(UNUSUAL);
    await run('Find anomalies');
    await button('Show the demo').click();
    await page.getByRole('slider').fill('3');
    await audit(`${UNUSUAL} and the demo`);

    const saved = await download('Save for next time');
    const newer = waves({ series: 10, rows: 264 });
    newer.columns[0].name = table.columns[0].name;
    await drop({ [saved.name]: saved.bytes, 'newer.csv': csvOf(newer) });
    await part('What changed?').getByRole('table').waitFor();
    await audit('since last time');
  });
}

test('the keyboard alone leads from a sample to a value and a download', async (t) => {
  const { page, button, field, results, panel } = await visit(t);
  const { keyboard } = page;

  async function tabTo(target, key = 'Tab') {
    await target.waitFor();
    for (let presses = 0; presses < 60; presses++) {
      await keyboard.press(key);
      if (await target.evaluate((element) => element.matches(':focus-visible'))) return;
    }
    assert.fail(`${target} cannot be reached`);
  }

  await tabTo(page.getByRole('button', { name: 'US jobs by sector' }));
  await keyboard.press('Enter');
  await results.locator('h2:focus').waitFor();
  await tabTo(field('How far ahead'), 'Shift+Tab');
  await keyboard.type('6');
  await keyboard.press('Enter');
  await shows(results, /The next 6 months/);
  await results.locator('h2:focus').waitFor();

  await tabTo(button('Download CSV'));
  await Promise.all([page.waitForEvent('download'), keyboard.press('Enter')]);
  await tabTo(panel.getByRole('radio').first());
  await keyboard.press('ArrowDown');
  await keyboard.press('ArrowDown');
  await tabTo(panel.getByRole('application', { name: /^Manufacturing/ }));
  await keyboard.press('ArrowRight');
  await shows(panel.locator('.readout'), /^Jan 2016\s+Median\s+12,\d{3}/);
  await keyboard.press('ArrowLeft');
  await shows(panel.locator('.readout'), /^Dec 2015\s+Actual\s+12,360/);

  await tabTo(page.getByRole('tab', { name: FUTURE }), 'Shift+Tab');
  await keyboard.press('ArrowRight');
  await shows(panel, /Actual so far/);
});
