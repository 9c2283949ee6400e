// Every page test checks that no request leaves the origin. These check that none could, and that names stay text.
import assert from 'node:assert/strict';
import test from 'node:test';
import { serve } from '../support/server.mjs';
import { csvOf, waves } from '../support/tables.mjs';
import { DIST, PLAN, shows, TRUST, UNUSUAL, usePage } from './support.mjs';

const visit = usePage();

test('the policy stops a request to another origin, and inline script', async (t) => {
  const { page } = await visit(t, { expectedErrors: /Content Security Policy/ });
  const other = await serve(DIST);
  t.after(other.close);
  const outcome = await page.evaluate(async (url) => {
    document.body.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' }));
    return {
      fetched: await fetch(url, { mode: 'no-cors' }).then(
        () => true,
        () => false,
      ),
      ran: 'ran' in window,
    };
  }, other.url);
  assert.deepEqual(outcome, { fetched: false, ran: false });
  assert.deepEqual(other.requests, []);
});

test('hostile file and column names are only ever text', async (t) => {
  const { page, quickForecast, data, panel, field, tab, run, download } = await visit(t);
  const names = ['<img src=x onerror=alert(1)>', '__proto__', 'constructor', '=1+1', '+A1', '-A1', '@SUM(A1)'];
  const table = waves({ series: names.length });
  table.columns.forEach((column, index) => (column.name = names[index]));
  table.columns[0].values.fill(500, 220, 226);
  const fileName = '<b>..<img src=y>.csv';
  await quickForecast(csvOf(table), fileName);

  assert.equal(await data.locator('.subject').innerText(), fileName);
  assert.deepEqual(await data.locator('.name').allInnerTexts(), names);
  for (const name of names) {
    await panel.getByRole('radio', { name, exact: true }).check();
    assert.equal(await panel.locator('.chart-panel h3').innerText(), name);
  }

  const csv = await download('Download CSV');
  assert.equal(csv.name, 'b-img-src-y-forecast.csv');
  const exported = new Set(
    csv.bytes
      .toString()
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',')[1]),
  );
  assert.deepEqual(
    [...exported],
    names.map((name) => (/^[=+\-@]/.test(name) ? `'${name}` : name)),
  );

  await tab(PLAN);
  await tab(TRUST);
  await run('Test it on my data');
  assert.deepEqual(await panel.locator('.name').allInnerTexts(), names);
  await tab(UNUSUAL);
  await run('Find anomalies');
  assert.equal(await panel.locator('.chart-panel h3').innerText(), names[0]);
  assert.equal(await page.locator('main img').count(), 0);

  await field('Use of __proto__').selectOption({ label: 'Ignore' });
  await shows(page.locator('.setup .summary'), /^6 series/);
});
