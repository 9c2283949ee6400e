// The Forecast button: progress, cancelling, settings, errors and saved models.
import assert from 'node:assert/strict';
import test from 'node:test';
import { NEEDS_BURN } from '../support/burn.mjs';
import { csvOf, wave, waves } from '../support/tables.mjs';
import { csv, dailySales } from './made-up.mjs';
import { eventually, shows, UNUSUAL, usePage, WAVES } from './support.mjs';

const visit = usePage();

test('with nothing changed, one button gives nested bands that follow the cycle', async (t) => {
  const { upload, forecast, results, panel, chartRows } = await visit(t);
  await upload(WAVES);
  await forecast();
  await shows(results, /The next 48 hours\s+1,000 futures simulated on your processor/);

  await panel.getByRole('radio', { name: 's0' }).check();
  const [header, ...rows] = await chartRows();
  assert.deepEqual(header, ['Time', 'Actual', 'Median', '50% band', '90% band']);
  assert.equal(rows.length, 48);
  rows.forEach(([, , median, inner, outer], step) => {
    const [[p25, p75], [p05, p95]] = [inner, outer].map((band) => band.split(' to ').map(Number));
    assert.ok(p05 < p25 && p25 < median && median < p75 && p75 < p95, `${inner} within ${outer}`);
    assert.ok(Math.abs(median - wave(0, 240 + step)) < 3, `${median} at step ${step}`);
  });
});

test('a long job shows its progress, leaves the page usable, and can be cancelled and tried again', async (t) => {
  const { upload, advanced, button, field, data, setup, results, forecast } = await visit(t);
  await upload(WAVES);
  await advanced({ 'Training steps': 1_000_000 });
  await field('How far ahead').fill('4');
  await button('Forecast').click();
  await shows(setup.locator('.progress'), /Learning[^]*about \d+ \w+ left[^]*On your processor/);
  await setup.getByRole('img', { name: /Training loss, from/ }).waitFor();

  await data.getByRole('radio', { name: 's1' }).check();
  await data.getByRole('heading', { name: 's1' }).waitFor();

  await button('Cancel').click();
  await shows(setup, /Cancelled/);
  assert.equal(await results.isVisible(), false);
  assert.equal(await field('Training steps').inputValue(), '1000000');
  await advanced({ 'Training steps': 5 });
  await forecast();
});

test('each advanced setting reaches the forecast, and the same settings repeat it', async (t) => {
  const { quickForecast, advanced, field, forecast, download, results } = await visit(t);
  const exported = async () => (await download('Download CSV')).bytes.toString();
  await quickForecast();
  const seen = [await exported()];
  await forecast();
  assert.equal(await exported(), seen[0]);

  await advanced({ Seed: 1 });
  await shows(results, /settings have changed/);
  await field('Seed').clear();
  await eventually(async () => assert.doesNotMatch(await results.innerText(), /settings have changed/));

  const changes = {
    Seed: 7,
    Paths: 20,
    'Sampler steps': 5,
    Sampler: 'Euler-Maruyama',
    Corrector: 'Langevin',
    'Training steps': 8,
    'Noise process (SDE)': 'Sub-variance preserving (sub-VP)',
  };
  for (const [label, value] of Object.entries(changes)) {
    await advanced({ [label]: value });
    await shows(results, /settings have changed/);
    await forecast();
    assert.doesNotMatch(await results.innerText(), /settings have changed/);
    const next = await exported();
    assert.ok(!seen.includes(next), `${label} changed nothing`);
    seen.push(next);
  }
});

test('the paper’s preset and another encoder each reach the forecast', NEEDS_BURN, async (t) => {
  const { upload, advanced, field, forecast, download } = await visit(t);
  await upload(WAVES);
  await field('How far ahead').fill('2');
  await advanced({ 'Training steps': 2, 'Sampler steps': 4, Paths: 20 });
  const seen = new Set();
  for (const change of [{}, { Encoder: 'GRU' }, { Preset: 'Paper (many minutes)' }]) {
    await advanced(change);
    await forecast();
    seen.add((await download('Download CSV')).bytes.toString());
  }
  assert.equal(seen.size, 3);
});

test('errors appear beside their cause, and another try works', async (t) => {
  const { upload, advanced, button, field, run, setup, forecast } = await visit(t);
  await upload(WAVES);
  await field('How far ahead').fill('0');
  await button('Forecast').click();
  await shows(setup.locator('.field', { has: field('How far ahead') }), /whole number from 1 to 2,000/);
  await field('How far ahead').fill('6');

  await advanced({ 'Training steps': 5, Device: 'Graphics card (WebGPU)' });
  await run('Forecast');
  await shows(setup.getByRole('alert'), NEEDS_BURN.skip ? /could not be made/ : /WebGPU is not available/);
  await advanced({ Device: 'Automatic' });
  await forecast();
  assert.equal(await field('How far ahead').inputValue(), '6');
});

test('samplers and step counts are compared', async (t) => {
  const { upload, advanced, field, run, setup } = await visit(t);
  const column = (index) => setup.locator(`tbody tr > :nth-child(${index})`).allInnerTexts();
  await upload(WAVES);
  await field('How far ahead').fill('3');
  await advanced({ 'Training steps': 10, Paths: 20 });
  await run('Compare samplers');
  assert.deepEqual(await column(1), [
    'Exponential',
    'Probability flow',
    'Euler-Maruyama',
    'Reverse diffusion',
    'Ancestral',
  ]);
  assert.ok((await column(4)).every((crps) => crps > 0 && crps < 0.5));
  assert.ok((await column(7)).every((time) => parseFloat(time) > 0));
  await shows(
    setup,
    /Verdict: .*(Exponential|Probability flow|Euler-Maruyama|Reverse diffusion|Ancestral) with \d+ steps/,
  );

  await advanced({ 'Vary the': 'Number of steps' });
  await run('Compare samplers');
  assert.deepEqual(await column(3), ['2', '4', '8', '16', '32', '100']);
});

test('a saved model forecasts newer data without training', async (t) => {
  const {
    page,
    quickForecast,
    upload,
    choose,
    advanced,
    download,
    button,
    field,
    setup,
    forecast,
    chartRows,
    tab,
    run,
    panel,
  } = await visit(t);
  await quickForecast();
  const [model, first] = [await download('Save the model alone'), await download('Download CSV')];
  assert.equal(model.name, 'waves-model.safetensors');

  await page.reload();
  await upload(WAVES);
  await choose('Open a saved forecast or model', { 'broken.safetensors': model.bytes.subarray(0, 200) });
  await shows(page.getByRole('alert'), /“broken\.safetensors” could not be opened/);
  await choose('Open a saved forecast or model', { [model.name]: model.bytes });
  await shows(setup, /No training is needed/);
  assert.ok(await field('How far ahead').isDisabled());
  await advanced({ Paths: 100 });
  await forecast();
  // The page is back on its default training steps, so a new model would differ.
  assert.deepEqual((await download('Download CSV')).bytes, first.bytes);

  await upload(csvOf(waves({ rows: 264 })), 'newer.csv');
  await forecast();
  assert.equal((await chartRows())[1][0], 'Fri, Jan 12, 2024, 00:00');
  await tab(UNUSUAL);
  await run('Find anomalies');
  await shows(panel, /Jan 10, 2024, 00:00 to Jan 11, 2024, 23:00/);

  await upload(csv([['date', 's0', 's1', 's2'], ...dailySales('2024-01-01', '2024-03-01', [50, 70, 90])]), 'daily.csv');
  await shows(setup, /needs rows of another frequency: “Every hour”/);
  await upload(csvOf(waves({ series: 2 })));
  await shows(setup, /The saved model needs “s2”/);
  await button('Stop using it').click();
  await eventually(async () => assert.ok(await field('How far ahead').isEnabled()));
});

test('a reload asks first once there are results to lose', async (t) => {
  const { page, upload, quickForecast, setup, results } = await visit(t);
  const asked = [];
  page.on('dialog', (dialog) => {
    asked.push(dialog.type());
    void dialog.dismiss();
  });
  await upload(WAVES);
  await setup.waitFor();
  await page.reload();
  assert.deepEqual(asked, []);

  await quickForecast();
  await page.evaluate(() => location.reload());
  await eventually(() => assert.deepEqual(asked, ['beforeunload']));
  assert.ok(await results.isVisible());
});
