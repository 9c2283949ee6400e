import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forecast, readTable } from 'scoregrad-wasm';
import { commandLine } from '../support/command-line.mjs';
import { csvOf, firstRows, waves } from '../support/tables.mjs';

const broken = waves({ rows: 300, series: 2 });
broken.columns[1].values.fill(0, 270, 276);
const planned = waves({ rows: 243, series: 2 });
planned.columns[0].values.fill(NaN, 240);

const files = {
  'data.csv': csvOf(firstRows(broken, 240)),
  'broken.csv': csvOf(broken),
  'planned.csv': csvOf(planned),
  'european.csv': 'Tag;Wert\n01.02.2024;1,5\n02.02.2024;-200\n03.02.2024;2,5\n',
  'empty.csv': '',
};
const { scoregrad, output } = commandLine(files);
const QUICK = '--horizon 3 --training-steps 20';

test("forecast writes the API's CSV to standard output, and progress to standard error", async () => {
  const { status, stdout, stderr } = scoregrad(`forecast data.csv ${QUICK} --seed 1`);
  const expected = await forecast(await readTable(files['data.csv']), { horizon: 3, training: { steps: 20 }, seed: 1 });
  assert.deepEqual([status, stdout], [0, expected.toCsv()]);
  assert.match(stderr, /train-score\nsample\n/);
});

test('a saved model gives the same forecast from standard input, and finds alarms', () => {
  const trained = output(`forecast data.csv ${QUICK} --save-model saved.model`);
  const { stdout, stderr } = scoregrad('forecast - --model saved.model --quiet', files['data.csv']);
  assert.deepEqual([stdout, stderr], [trained, '']);
  assert.equal(
    output('anomalies broken.csv --model saved.model --from 2024-01-11 --format json').alarms[0].series,
    's1',
  );
});

test('covariates come from trailing rows or from a second file', () => {
  for (const source of ['planned.csv', 'data.csv --future planned.csv']) {
    const { time, series } = output(`forecast ${source} ${QUICK} --covariates s1 --max -1 --min none --format json`);
    assert.deepEqual(
      [time[0], series.length, series[0].name, series[0].median],
      ['2024-01-11T00:00:00.000Z', 1, 's0', [-1, -1, -1]],
    );
  }
});

test("inspect shows what was read, under the reader's flags", () => {
  const line = 'inspect european.csv --date-order day-first --missing -200';
  assert.equal(
    output(line),
    'column,frequency,first,last,values,missing,min,max\nWert,P1D,2024-02-01,2024-02-03,2,1,1.5,2.5\n',
  );
  assert.equal(output(`${line} --format json`).rows, 3);
});

test('backtest scores the model and seasonal naive, overall and by series', () => {
  const rows = output(`backtest data.csv ${QUICK} --windows 2`)
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  assert.deepEqual(
    rows.map((row) => row.slice(0, 2).join()),
    [
      'method,series',
      ...['scoregrad', 'seasonal-naive'].flatMap((method) => [`${method},`, `${method},s0`, `${method},s1`]),
    ],
  );
  const { crps, windows } = output(`backtest data.csv ${QUICK} --windows 2 --format json`);
  assert.deepEqual([windows, Number(crps.toPrecision(15))], [2, Number(rows[1][2])]);
});

test('anomalies lists the planted event first', () => {
  assert.match(
    output(`anomalies broken.csv ${QUICK} --from 2024-01-11T00:00`),
    /^series,start,end,steps,severity\ns1,2024-01-12 0/,
  );
});

test('help and version need no file', () => {
  assert.match(output('--help'), /forecast[^]*inspect[^]*backtest[^]*anomalies/);
  assert.match(output('backtest -h'), /--windows[^]*--delimiter/);
  assert.match(output('--version'), /^\d+\.\d+\.\d+\n$/);
});

test('bad input exits non-zero with a plain message and no output', () => {
  const cases = [
    ['', 2, 'Give a command'],
    ['predict data.csv', 2, '"predict"'],
    ['forecast data.csv', 2, '--horizon'],
    ['forecast --horizon 3', 2, 'one file'],
    ['forecast data.csv --horizon', 2, 'needs a value'],
    ['forecast data.csv --horizon soon', 2, '"soon"'],
    ['forecast data.csv --horizon 3 --model saved.model', 2, 'its own horizon'],
    ['inspect data.csv --windows 2', 2, '--windows'],
    ['inspect data.csv --format xml', 2, 'csv or json'],
    ['anomalies data.csv --horizon 3 --from 2024-02-31', 2, '--from'],
    ['forecast data.csv --horizon 3 --sde ode', 1, '--sde must be one of'],
    ['forecast data.csv --model data.csv', 1, 'model'],
    ['inspect absent.csv', 1, 'absent.csv: no such file'],
    ['inspect empty.csv', 1, 'empty'],
  ];
  for (const [line, wanted, mention] of cases) {
    const { status, stdout, stderr } = scoregrad(line);
    assert.deepEqual([status, stdout], [wanted, ''], line);
    assert.ok(
      stderr.includes('scoregrad: ') && stderr.includes(mention) && !/\n\s+at /.test(stderr),
      `${line}: ${stderr}`,
    );
  }
});
