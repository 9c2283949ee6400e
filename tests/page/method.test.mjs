// "How it works": the animation of the real sampler.
import assert from 'node:assert/strict';
import test from 'node:test';
import { csvOf, waves } from '../support/tables.mjs';
import { csv, dailySales } from './made-up.mjs';
import { assertNear, eventually, numbersIn, shows, sum, usePage } from './support.mjs';

const visit = usePage();

/** The correlation of the dots as they are drawn, with "up" as positive. */
async function tilt(panel) {
  const places = numbersIn(
    await panel
      .locator('.dots')
      .getAttribute('d')
      .then((path) => path.replaceAll('h0', ' ')),
  );
  const [x, y] = [0, 1].map((axis) => {
    const own = places.filter((_, at) => at % 2 === axis);
    const mean = own.reduce((sum, value) => sum + value) / own.length;
    return own.map((value) => value - mean);
  });
  return -x.reduce((sum, value, at) => sum + value * y[at], 0) / Math.hypot(...x) / Math.hypot(...y);
}

test('one click from the landing view plays noise turning into a joint forecast', async (t) => {
  const { button, part, pick } = await visit(t);
  const panel = part('How it works');
  const [slider, move] = [panel.getByRole('slider'), panel.locator('.move')];
  await button('See how it works').click();
  await shows(move, /Move (\d+) of \1, .*Finished/);
  assert.ok((await tilt(panel)) > 0.5, 'the cafés share their weather');
  await slider.fill('0');
  await shows(move, /pure noise/);
  assert.ok(Math.abs(await tilt(panel)) < 0.25, 'the noise is round');

  const kinds = new Set();
  for (const step of ['2', '3', '4', '5']) {
    await slider.fill(step);
    kinds.add(await panel.locator('.cloud').getAttribute('data-move'));
  }
  assert.deepEqual([...kinds].sort(), ['corrector', 'predictor']);

  await pick('Corrector moves', 'None');
  await pick('SDE', 'Variance exploding (VE)');
  await pick('Steps', '32');
  await shows(move, /Move (3[23]) of \1, .*Finished/);
  assert.ok((await tilt(panel)) > 0.5, 'another SDE finds the same link');
  const links = await panel.getByRole('link').evaluateAll((all) => all.map((link) => link.getAttribute('href')));
  assert.deepEqual(links, ['https://arxiv.org/abs/2106.10121', 'bench/']);
});

test('with one series it offers a sample, and it keeps still for those who ask for less motion', async (t) => {
  const { quickForecast, button, part } = await visit(t, { reducedMotion: 'reduce' });
  const panel = part('How it works');
  await quickForecast(csvOf(waves({ series: 1 })));
  await button('Show the demo').click();
  await button('Show it on a sample').click();
  assert.match(await panel.locator('.move').innerText(), /Finished/);
  assert.ok(await button('Play').isVisible());
});

test('another SDE keeps the covariates', async (t) => {
  const { upload, button, advanced, forecast, part, pick, idle } = await visit(t, { reducedMotion: 'reduce' });
  // A promotion doubles both shops' sales, and one is planned for the first day ahead.
  const rows = dailySales('2024-01-01', '2024-06-05', [100, 100]).map(([date, ...sales], day, all) => {
    const [isAhead, promotion] = [day === all.length - 1, Number((day * day + 3 * day) % 11 < 3)];
    return isAhead ? [date, '', '', 1] : [date, ...sales.map((sold) => sold * (1 + promotion)), promotion];
  });
  await upload(csv([['date', 'north', 'south', 'promotion'], ...rows]));
  await button('Mark it as known in advance').click();
  await advanced({ Paths: 20 });
  await forecast();
  await button('Show the demo').click();
  const axis = part('How it works').locator('.axis.across');
  const dots = () => part('How it works').locator('.dots').getAttribute('d');
  const [before, dotsBefore] = [await axis.innerText(), await dots()];
  await pick('SDE', 'Sub-variance preserving (sub-VP)');
  await eventually(async () => assert.notEqual(await dots(), dotsBefore));
  await idle();
  for (const text of [before, await axis.innerText()]) assertNear(sum(numbersIn(text)) / 2, 200, 30, text);
});
