// The command line's calendars, what-ifs, period totals, workbooks and suggestions.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { forecast, readTable } from 'scoregrad-wasm';
import { commandLine } from '../support/command-line.mjs';
import { MANUAL_FILES } from '../support/manual-files.mjs';
import { csvOf, waves } from '../support/tables.mjs';
import { sheetsOf } from '../support/workbook.mjs';

const outage = waves({ rows: 300, series: 1 });
outage.columns[0].values.fill(0, 270, 276);

const files = {
  ...MANUAL_FILES,
  'hourly.csv': csvOf(waves({ series: 1 })),
  'outage.csv': csvOf(outage),
  'odd-names.csv': MANUAL_FILES['orders.csv'].replace('amount', `"Bob's $takings, net=gross"`),
  'one-day.csv': 'date,north\n2024-07-20,130\n',
  'sparse.csv': 'date,north,south\n2024-07-19,130,\n2024-07-21,,70\n',
  'unknown.csv': 'date,west\n2024-07-19,1\n2024-07-20,1\n',
  'late.csv': 'date,north\n2025-01-01,1\n2025-01-02,1\n',
  'bad-days.csv': 'date,name\n2024-02-31,Fair\n',
};
const { folder, scoregrad, output } = commandLine(files);
const QUICK = '--training-steps 20';
const quick = { training: { steps: 20 } };

test('--given fixes the cells that its file has, and leaves the others free', () => {
  output(`forecast regions.csv --horizon 3 ${QUICK} --save-model regions.model`);
  const fixed = (flags) =>
    output(`forecast regions.csv --model regions.model --format json ${flags}`)
      .series.slice(0, 2)
      .map(({ p05, p95 }) => p05.map((low, step) => (low === p95[step] ? low : 'free')).join());
  assert.deepEqual(fixed('--given one-day.csv'), ['free,130,free', 'free,free,free']);
  assert.deepEqual(fixed('--given sparse.csv --absent zero'), ['130,free,free', 'free,free,70']);
});

test('--no-relations, --holidays and --named-days are the options of the API', async () => {
  const regions = await forecast(await readTable(files['regions.csv']), { horizon: 3, relations: false, ...quick });
  assert.equal(output(`forecast regions.csv --horizon 3 --no-relations ${QUICK}`), regions.toCsv());
  assert.notEqual(output(`forecast regions.csv --horizon 3 ${QUICK}`), regions.toCsv());

  const fair = ['2022-12-10', '2023-12-16', '2024-12-14'].map((day) => ({ time: Date.parse(day), name: 'Fair' }));
  const options = { horizon: 21, holidays: ['DE-BY', 'AT', ...fair], ...quick };
  assert.equal(
    output(`forecast visits.csv --horizon 21 --holidays DE-BY,AT --named-days events.csv ${QUICK}`),
    (await forecast(await readTable(files['visits.csv']), options)).toCsv(),
  );
});

test("--time-zone is the clock of the file, the CSV and --from, and a saved model's by default", () => {
  const csv = output(`forecast hourly.csv --horizon 3 ${QUICK} --time-zone Asia/Tokyo --save-model tokyo.model`);
  assert.match(csv, /\n2024-01-11 00:00:00/);
  const { time, timeZone } = output('forecast hourly.csv --model tokyo.model --format json');
  assert.deepEqual([time[0], timeZone], ['2024-01-10T15:00:00.000Z', 'Asia/Tokyo']);

  const alarms = 'anomalies outage.csv --model tokyo.model --from 2024-01-12T03:00';
  assert.equal(output(`${alarms} --format json`).from, '2024-01-11T18:00:00.000Z');
  assert.match(output(alarms), /\ns0,2024-01-12 0[3-6]:00:00/);
});

test('--resample writes period totals with the actual values, and --excel the same in a workbook', async () => {
  const history = await readTable(files['regions.csv']);
  const daily = await forecast(history, { horizon: 14, ...quick });
  const monthly = daily.resample('P1M', { history, aggregate: { south: 'mean' } });
  const line = `forecast regions.csv --horizon 14 ${QUICK} --resample month --resample-by south=mean --excel plan.xlsx`;
  assert.equal(output(line), monthly.toCsv());

  const sheets = sheetsOf(readFileSync(join(folder, 'plan.xlsx')));
  assert.equal(Object.keys(sheets).join(), 'Forecast,By month,Whole horizon,Actuals,Backtest,About');
  assert.match(sheets.About.join(), /"total" is the sum of/);
  const [, name, measure, , , , median] = sheets['By month'][2];
  assert.deepEqual([name, measure, median], ['south', 'Average', monthly.quantile(0.5, 'south')[0]]);
});

test('a workbook is still written when there are too few rows for its backtest', () => {
  const { notes } = output(`forecast regions.csv --horizon 7 ${QUICK} --excel a.xlsx --excel-windows 99 --format json`);
  assert.ok(notes.some(({ code }) => code === 'no-backtest'));
  assert.ok(!('Backtest' in sheetsOf(readFileSync(join(folder, 'a.xlsx')))));
});

test('a refused list of orders gets flags that can be pasted into a shell, whatever its names', async () => {
  for (const name of ['orders.csv', 'odd-names.csv']) {
    const { status, stderr } = scoregrad(`inspect ${name}`);
    const [, flags] = /these flags:\n {2}(--.*)\n$/.exec(stderr) ?? assert.fail(stderr);
    const { suggestion } = await readTable(files[name]).catch((error) => error);
    const expected = await readTable(files[name], suggestion);
    const { columns, aggregate } = output(`inspect ${name} ${flags} --format json`);
    assert.deepEqual(
      [status, aggregate, columns.map((column) => [column.name, column.max])],
      [1, expected.source.aggregate, expected.columns.map((column) => [column.name, Math.max(...column.values)])],
    );
  }
});

test('a bad flag or second file is named, before any training where it can be', () => {
  const cases = [
    ['--resample fortnight', 1, '--resample must be one of'],
    ['--resample-by mean', 2, 'needs --resample'],
    ['--resample week --resample-by a=mean,b', 2, 'NAME=WAY'],
    ['--resample week --resample-by median', 1, '--resample-by must be'],
    ['--excel nowhere/plan.xlsx', 1, 'nowhere: no such file'],
    ['--holidays Germny', 1, '"DE"'],
    ['--named-days bad-days.csv', 1, 'bad-days.csv: line 2'],
    ['--time-zone Mars/Olympus', 1, 'Mars/Olympus'],
    ['--given absent.csv', 1, 'absent.csv: no such file'],
    ['--samples 100000 --horizon 300', 1, 'too much'],
    ['--given unknown.csv', 1, '"west"', 'trains'],
    ['--given late.csv', 1, '2025-01-01', 'trains'],
    ['--resample year', 1, 'longer --horizon', 'trains'],
  ];
  for (const [flags, wanted, mention, trains] of cases) {
    const { status, stdout, stderr } = scoregrad(`forecast regions.csv --horizon 3 ${QUICK} ${flags}`);
    assert.deepEqual([status, stdout], [wanted, ''], `${flags}: ${stderr}`);
    assert.ok(stderr.includes(mention) && (trains || !stderr.includes('train-')), `${flags}: ${stderr}`);
  }
});

test('a wrong question about a saved forecast or model is refused by name', () => {
  output(`forecast regions.csv --horizon 20 ${QUICK} --save-model short.model --save-forecast short.json`);
  const cases = [
    ['show regions.csv', 1, 'regions.csv: This is not a saved'],
    ['show short.json --group-by region', 1, '"region"'],
    ['show short.json --quantiles 95', 1, 'from 0 to 1'],
    ['show short.json --above 1 --series west', 1, '"west"'],
    ['show short.json --above 1 --paths', 2, 'only one'],
    ['show short.json --cumulative', 2, 'need --above'],
    ['show short.json --adjust-factor 2 --adjust-during 2024-13', 2, '2024-13'],
    ['show short.json --adjust-factor 2 --adjust-during 2025', 1, 'outside the forecast'],
    ['show short.json --adjust-total 9 --adjust-during 2024-07', 1, '2024-07-19 to 2024-07-31'],
    ['show short.json --resample month', 1, '--history'],
    ['score short.json regions.csv', 1, 'no value at any step'],
    ['compare short.json', 2, 'two files'],
    ['forecast regions.csv --model short.model --horizon 31', 2, 'add --update'],
    ['forecast regions.csv --model short.model --resample year', 1, 'with --update'],
    ['forecast regions.csv --horizon 3 --update', 2, 'needs --model'],
  ];
  for (const [line, wanted, mention] of cases) {
    const { status, stdout, stderr } = scoregrad(line);
    assert.deepEqual([status, stdout, stderr.includes(mention)], [wanted, '', true], `${line}: ${stderr}`);
  }
});
