import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, forecast, readTable } from 'scoregrad-wasm';
import { toWorkbook } from 'scoregrad-wasm/excel';
import { assertClose, failure } from '../support/assertions.mjs';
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
  assert.equal(Object.keys(sheets).join(), 'Forecast,By week,By month,Whole horizon,History,Backtest,About');

  const column = (sheet, header, name) =>
    sheets[sheet].filter((row) => row.includes(name)).map((row) => row[sheets[sheet][0].indexOf(header)]);
  for (const [index, name] of names.entries()) {
    assert.deepEqual(column('Forecast', 'Date', name), Array.from(result.time, excelDay));
    assert.deepEqual(column('Forecast', 'Median', name), [...result.quantile(0.5, name)]);
    assert.deepEqual(column('By month', '95%', name), [...result.resample('P1M', { history }).quantile(0.95, name)]);
    assert.deepEqual(column('Whole horizon', '5%', name), [result.total({ series: [name] }).quantile(0.05)]);
    assert.deepEqual(column('Backtest', 'CRPS', name), [scores.series[index].crps]);
  }
  const readBack = await readTable(bytes, { sheet: 'History' });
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
  assert.equal(Object.keys(sheets).join(), 'Forecast,By month,Whole horizon,History,Plan,About');
  assert.deepEqual(sheets.History[0], ['Date', '007']);
  const [, , name, measure, mean] = sheets['Whole horizon'][1];
  assert.deepEqual([name, measure, mean], ['007', 'Average', result.total({ series: ['007'] }).mean / 25]);
  assert.deepEqual([...sheets.Plan[1]], ['1850-01-01', undefined, 3]);
});

test('a bad request says what is wrong with it', async () => {
  const refused = (more, ...mentions) =>
    assert.rejects(toWorkbook({ forecast: result, ...more }), failure('invalid-option', ...mentions));
  await refused({ forecast: history }, 'a forecast');
  await refused({ series: ['x'] }, '"x"');
  await refused({ periods: ['monthly'] }, 'periods[0]');
  await refused({ sheets: [{ name: 'a/b', rows: [] }] }, 'sheets[0].name');
  await refused({ sheets: [{ name: 'about', rows: [] }] }, 'two sheets');
});
