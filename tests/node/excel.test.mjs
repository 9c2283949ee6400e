import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, forecast, readTable } from 'scoregrad-wasm';
import { toWorkbook } from 'scoregrad-wasm/excel';
import { assertClose, failure } from '../support/assertions.mjs';
import { daysFrom, knownPaths } from '../support/known-paths.mjs';
import { HOUR, START, waves } from '../support/tables.mjs';
import { excelDay, sheetsOf } from '../support/workbook.mjs';

const names = ['=1+1', 'constructor', '007', 'a <b> & c'];
const { time, columns } = waves({ rows: 100, series: names.length });
const history = {
  time: time.map((_, row) => START + row * 24 * HOUR),
  columns: columns.map(({ values }, index) => ({ name: names[index], values })),
};
const options = { horizon: 25, samples: 20, training: { steps: 2 } };
const result = await forecast(history, options);

test("the workbook holds the forecast's own numbers, real dates, and names as text", async () => {
  const scores = await backtest(history, { ...options, horizon: 5, windows: 1 });
  const bytes = await toWorkbook({ forecast: result, history, backtest: scores });
  const sheets = sheetsOf(bytes);
  assert.equal(Object.keys(sheets).join(), 'Forecast,By week,By month,Whole horizon,Total,Actuals,Backtest,About');

  const column = (sheet, header, name) =>
    sheets[sheet].filter((row) => row.includes(name)).map((row) => row[sheets[sheet][0].indexOf(header)]);
  for (const [index, name] of names.entries()) {
    assert.deepEqual(column('Forecast', 'Date', name), Array.from(result.time, excelDay));
    assert.deepEqual(column('Forecast', 'Median', name), [...result.quantile(0.5, name)]);
    assert.deepEqual(column('By month', '95%', name), [...result.resample('P1M', { history }).quantile(0.95, name)]);
    assert.deepEqual(column('Whole horizon', '5%', name), [result.total({ series: [name] }).quantile(0.05)]);
    assert.deepEqual(column('Backtest', 'CRPS', name), [scores.series[index].crps]);
    assert.deepEqual(column('Backtest', 'Bias', name), [scores.series[index].bias]);
  }
  const readBack = await readTable(bytes, { sheet: 'Actuals' });
  assert.deepEqual([readBack.time, readBack.columns.map(({ name }) => name)], [history.time, names]);
  assertClose(readBack.columns[1].values, columns[1].values, 1e-14);
});

test('series, periods, aggregates and further sheets can be chosen', async () => {
  const own = {
    name: 'Plan',
    rows: [
      ['When', 'Gap', 'Units'],
      [new Date('1850-01-01'), NaN, 3],
    ],
  };
  const chosen = { series: ['007'], periods: ['P1M'], aggregate: { '007': 'mean' }, sheets: [own] };
  const sheets = sheetsOf(await toWorkbook({ forecast: result, history, ...chosen }));
  assert.equal(Object.keys(sheets).join(), 'Forecast,By month,Whole horizon,Actuals,Plan,About');
  assert.deepEqual(sheets.Actuals[0], ['Date', '007']);
  const [, , name, measure, mean] = sheets['Whole horizon'][1];
  assert.deepEqual([name, measure], ['007', 'Average']);
  assertClose([mean], [result.total({ series: ['007'] }).mean / 25], 1e-14);
  assert.deepEqual([...sheets.Plan[1]], ['1850-01-01', undefined, 3]);
});

test('each level of a hierarchy and the grand total have a sheet, without totals or prices in their sums', async () => {
  const item = (name, month, area) => ({
    name,
    keys: { id: name, month, 'area/zone': area, firm: 'x' },
    measure: 'units',
  });
  const accounts = [
    ...[item('01', 'a', '=N'), item('02', 'a', 'S'), item('03', 'b', 'S')],
    { name: 'All', measure: 'units', totalOf: ['01', '02', '03'] },
    { name: 'price', measure: 'price', aggregate: 'mean', additive: false },
  ];
  const plan = await knownPaths(accounts, { horizon: 30, first: 1 }, (_, __, column) => [1, 10, 100, 111, 5.5][column]);
  const past = daysFrom(
    0,
    accounts.map(({ name }, column) => ({ name, values: [[2, 20, 200, 222, 5.5][column]] })),
  );
  const request = { forecast: plan, history: past, periods: ['P1M'], sheets: [{ name: 'History', rows: [['a']] }] };
  const sheets = sheetsOf(await toWorkbook(request));
  assert.deepEqual(Object.keys(sheets).slice(3), [
    'Total',
    'By month (2)',
    'By area zone',
    'Actuals',
    'History data',
    'About',
  ]);
  const brief = (sheet, rows) =>
    sheets[sheet].slice(1, 1 + rows).map(([period, , name, , mean]) => [period, name, mean].join());
  assert.deepEqual(brief('Total', 3), ['Whole horizon,Total,3330', 'Month,Total,3552', 'Step,Total,111']);
  assert.deepEqual(brief('By area zone', 4).slice(2), ['Month,=N,32', 'Month,S,3520']);
  assert.deepEqual(sheets['By month'].at(-1).slice(1, 4), ['price', 'Average', 5.5]);
  assert.deepEqual(sheets.Forecast[1].slice(8), ['01', 'a', '=N', 'x', 'units']);
  assert.ok(sheets.About.some(([line]) => line.endsWith('adds up "01", "02", "03".')));

  const chosen = sheetsOf(
    await toWorkbook({ forecast: plan, series: ['01', '03'], periods: [], groups: [['firm', 'month']] }),
  );
  assert.deepEqual([chosen.Total[1][4], chosen['By firm and month'][2].slice(2, 5)], [3030, ['x / b', 'Total', 3000]]);
});

test('a bad request says what is wrong with it', async () => {
  const refused = (more, ...mentions) =>
    assert.rejects(toWorkbook({ forecast: result, ...more }), failure('invalid-option', ...mentions));
  await refused({ forecast: history }, 'a forecast');
  await refused({ series: ['x'] }, '"x"');
  await refused({ groups: [['region']] }, '"region"');
  await refused({ periods: ['monthly'] }, 'periods[0]');
  await refused({ sheets: [{ name: 'a/b', rows: [] }] }, 'sheets[0].name');
  await refused({ sheets: [{ name: 'about', rows: [] }] }, 'two sheets');
});
