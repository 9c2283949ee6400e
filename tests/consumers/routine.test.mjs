// A planner's month with the installed command, and the recipe for pandas in docs/cli.md.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import Papa from 'papaparse';
import { restoreForecast } from 'scoregrad-wasm';
import { createConsumer, shell } from '../support/consumer.mjs';
import { ROOT, writeFiles } from '../support/folders.mjs';
import { MANUAL_FILES } from '../support/manual-files.mjs';
import { sheetsOf } from '../support/workbook.mjs';

const { folder } = createConsumer(MANUAL_FILES);
const rowsOf = (line) => Papa.parse(shell(`scoregrad ${line}`, folder), { header: true, skipEmptyLines: true }).data;
const jsonOf = (line) => JSON.parse(shell(`scoregrad ${line} --format json`, folder));
const within = (value, low, high) => assert.ok(value >= low && value <= high, `${value} is not from ${low} to ${high}`);
const IDS = '--id-columns store,item';

const override = "--adjust-series 'store 102 / tea' --adjust-during 2024-07 --adjust-total 4000";
const issued = rowsOf(
  `forecast stores.csv ${IDS} --horizon 40 --save-model june.model --save-forecast july.json ${override}`,
);
const saved = restoreForecast(readFileSync(join(folder, 'july.json'), 'utf8'));

test('a saved forecast is the issued one, with its override and its ids', () => {
  assert.deepEqual(rowsOf('show july.json'), issued);
  const month = rowsOf('show july.json --resample month --keys --quantiles 0.975').find(
    ({ series }) => series === 'store 102 / tea',
  );
  assert.deepEqual(
    [month.time, month.store, month.region, Math.round(month.median)],
    ['2024-07-01', '102', 'North', 4000],
  );
  within(month['p97.5'], 4010, 4500);
  assert.deepEqual(jsonOf('show july.json --keys').series.find(({ name }) => name === 'store 007 / tea').keys, {
    store: '007',
    item: 'tea',
    region: 'North',
  });
});

test('it gives groups, fiscal quarters, a workbook, paths and the day of a stock-out', () => {
  const flags = `--group-by region --resample quarter --fiscal-year-start 2 --history stores.csv ${IDS} --excel july.xlsx`;
  const south = rowsOf(`show july.json ${flags}`).find(({ series }) => series === 'South');
  assert.equal(south.time, '2024-05-01');
  within(south.median, 18_000, 18_800);
  const sheet = sheetsOf(readFileSync(join(folder, 'july.xlsx')))['By region'];
  assert.equal(sheet.find(([period, , name]) => period === 'Quarter' && name === 'South')[7], Number(south.median));

  assert.deepEqual(
    rowsOf('show july.json --group-by none --paths').map(({ Total }) => Number(Total)),
    Array.from(saved.sum().paths, (value) => Number(value.toPrecision(15))),
  );
  const [stockOut] = rowsOf("show july.json --series 'store 007 / tea' --above 2050 --cumulative");
  assert.equal(stockOut.probability, '1');
  assert.match(stockOut.median, /^2024-07-2[012]$/);
  assert.deepEqual(
    jsonOf('show july.json --group-by none --below 1 --during 2024-07-02..2024-07 --quantiles 0.1').series,
    [{ name: 'Total', probability: 0, p10: null, median: null }],
  );
});

test('a month later it is scored, the model is updated, and the changes are listed', () => {
  const scores = rowsOf(`score july.json stores-later.csv ${IDS} --group-by region`);
  within(scores.find(({ series }) => series === 'South').bias, -0.22, -0.12);
  const plain = jsonOf(`forecast stores-later.csv ${IDS} --model june.model`);
  assert.equal(plain.notes.find(({ code }) => code === 'unknown-columns').series.length, 3);
  assert.ok(jsonOf(`backtest stores-later.csv ${IDS} --model june.model --windows 1`).bias < 0);

  const next = jsonOf(
    `forecast stores-later.csv ${IDS} --model june.model --update --horizon 32 --resample month --save-forecast august.json`,
  );
  assert.deepEqual([next.series.length, next.time.at(-1).slice(0, 10)], [9, '2024-08-01']);
  const changes = rowsOf('compare july.json august.json --group-by region');
  assert.deepEqual(
    changes.slice(0, 4).map(({ level }) => level),
    ['total', 'group', 'group', 'series'],
  );
  assert.deepEqual([changes[3].item, changes[3].before], ['jam', '']);
  within(changes[0].change, 3000, 4200);
});

test('the recipe for pandas merges on ids that are still text', () => {
  const [, recipe] = /^```python\n([^]*?)^```/m.exec(readFileSync(`${ROOT}docs/cli.md`, 'utf8'));
  const report =
    'print(len(plan), min(plan["store"]), plan["time"].min().date(), (plan["median"] / plan["units"] - 1).abs().max() < 0.1)';
  writeFiles(folder, { 'recipe.py': `${recipe}\n${report}\n` });
  assert.equal(shell(`"${process.env.PYTHON ?? 'python3'}" recipe.py`, folder), '84 007 2024-07-01 True\n');
});
