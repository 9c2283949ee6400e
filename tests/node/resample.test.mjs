// Forecast.resample, on paths and histories of ones, so that a period's sum counts its steps.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forecast } from 'scoregrad-wasm';
import { assertClose, failure } from '../support/assertions.mjs';
import { HOUR } from '../support/tables.mjs';

const DAY = 24 * HOUR;
const dates = ({ time }) => Array.from(time, (moment) => new Date(moment).toISOString().slice(0, 10));
const codes = ({ notes }) => notes.map(({ code }) => code);
const upTo = (last, step, rows) => Array.from({ length: rows }, (_, row) => Date.parse(last) - (rows - 1 - row) * step);
const onWeekdays =
  (...days) =>
  (time) =>
    days.includes(new Date(time).getUTCDay());

async function ones(time, horizon, options) {
  const history = { time, columns: ['a', 'b'].map((name) => ({ name, values: time.map(() => 1) })) };
  const result = await forecast(history, { horizon, samples: 1, training: { steps: 1 }, ...options });
  result.paths.fill(1);
  return { history, result };
}

function withGaps({ time, columns }, names, ...days) {
  const blank = (values) => values.map((value, row) => (days.map(Date.parse).includes(time[row]) ? NaN : value));
  return {
    time,
    columns: columns.map(({ name, values }) => ({ name, values: names.includes(name) ? blank(values) : values })),
  };
}

// The forecast runs from 15 February to 4 April.
const { history, result } = await ones(upTo('2024-02-14', DAY, 200), 50);

test('only whole periods are kept, and the history completes one that has begun', () => {
  const alone = result.resample('P1M');
  assert.deepEqual([dates(alone), alone.frequency, [...alone.paths]], [['2024-03-01'], 'P1M', [31, 31]]);
  assert.equal(codes(alone).filter((code) => code === 'partial-period').length, 2);
  assert.deepEqual([...result.resample('P1M', { history }).paths], [29, 29, 31, 31]);
  assert.deepEqual([...result.resample('P3M', { history }).paths], [91, 91]);
  assert.deepEqual(dates(result.resample('P1W')).slice(0, 2), ['2024-02-19', '2024-02-26']);
  assert.equal(result.resample('P1Y', { history }).time.length, 0);
});

test('each path is combined apart, by sum, mean or last value', async () => {
  const { history, result } = await ones(upTo('2024-01-05', DAY, 60), 2, { samples: 2 });
  result.paths.set([2, 10, 7, 20, 30, 4, 0, 5]);
  const weekly = (aggregate) => [...result.resample('P1W', { history, aggregate }).paths];
  assert.deepEqual(weekly('sum'), [14, 35, 35, 14]);
  assertClose(weekly('mean'), [2, 5, 5, 2], 1e-12);
  assert.deepEqual(weekly({ b: 'last' }), [14, 20, 35, 5]);
});

test('a sum of series finds its actual values in their columns', () => {
  assert.deepEqual([...result.sum(['a', 'b']).resample('P1M', { history }).paths], [58, 62]);
});

test('rows from the start of the forecast on are not actual values', () => {
  const time = upTo('2024-03-20', DAY, 100);
  const longer = { time, columns: ['a', 'b'].map((name) => ({ name, values: time.map(() => 2) })) };
  assert.deepEqual([...result.resample('P1M', { history: longer }).paths], [43, 43, 31, 31]);
});

test('a missing actual value never counts as zero', () => {
  const oneSeries = result.resample('P1M', { history: withGaps(history, ['a'], '2024-02-03', '2024-02-14') });
  assertClose(oneSeries.paths, [29, 29, 31, 31], 1e-12);
  assert.ok(codes(oneSeries).includes('period-gaps'));
  for (const day of ['2024-02-01', '2024-02-07', '2024-02-14'])
    assert.deepEqual(dates(result.resample('P1M', { history: withGaps(history, ['a', 'b'], day) })), ['2024-03-01']);
});

test('business days cover a month that starts or ends on a weekend', async () => {
  // June 2024 starts on a Saturday and ends on a Sunday.
  const { result } = await ones(upTo('2024-05-31', DAY, 140).filter(onWeekdays(1, 2, 3, 4, 5)), 20);
  assert.deepEqual([dates(result.resample('P1M')), [...result.resample('P1M').paths]], [['2024-06-01'], [20, 20]]);
});

test('a week that lies in two months is divided by its days', async () => {
  const { history, result } = await ones(upTo('2024-02-05', 7 * DAY, 60), 8);
  const monthly = result.resample('P1M', { history });
  assertClose(monthly.paths, [29 / 7, 29 / 7, 31 / 7, 31 / 7], 1e-12);
  assert.ok(codes(monthly).includes('divided-steps'));
});

test('months that are dated at their ends make quarters and years', async () => {
  const { history, result } = await ones(
    Array.from({ length: 50 }, (_, month) => Date.UTC(2020, month + 1, 0)),
    11,
  );
  assert.deepEqual(dates(result.resample('P3M')), ['2024-04-01', '2024-07-01', '2024-10-01']);
  assert.deepEqual([...result.resample('P1Y', { history }).paths], [12, 12]);
  assert.throws(() => result.resample('P1W'), failure('invalid-option', 'P1M', 'week'));
});

test('a bad request says what is wrong with it', () => {
  assert.throws(() => result.resample('monthly'), failure('invalid-option', '"P1M" (month)'));
  assert.throws(() => result.resample('P1M', { aggregate: 'max' }), failure('invalid-option', 'aggregate'));
  assert.throws(() => result.resample('P1M', { aggregate: { c: 'sum' } }), failure('invalid-option', '"c"'));
  const onlyA = { ...history, columns: history.columns.slice(0, 1) };
  assert.throws(() => result.resample('P1M', { history: onlyA }), failure('missing-column', '"b"'));
  const hourly = { ...history, time: upTo('2024-02-14', HOUR, 200) };
  assert.throws(() => result.resample('P1M', { history: hourly }), failure('frequency-mismatch'));
});

test("periods are cut at the zone's midnights, and a day that the clocks change on keeps all its hours", async () => {
  // Melbourne's clocks go back on Sunday 7 April 2024. The history ends at 02:00 on the Friday before.
  const { history, result } = await ones(upTo('2024-04-04T15:00Z', HOUR, 500), 94, { timeZone: 'Australia/Melbourne' });
  const daily = result.sum(['a']).resample('P1D', { history });
  assert.deepEqual([dates(daily)[0], [...daily.paths]], ['2024-04-05', [24, 24, 25, 24]]);
  assert.deepEqual([...result.resample('P1W', { history }).paths], [169, 169]);
});

test('closed nights and Sundays leave no hole, whether they have blank rows or none', async () => {
  const isOpen = (time) => !onWeekdays(0)(time) && time % DAY >= 9 * HOUR && time % DAY < 18 * HOUR;
  // The history ends at 11:00 on a Wednesday, and the forecast at closing time on the Saturday.
  const hours = upTo('2024-04-03T11:00Z', HOUR, 1200);
  const { history, result } = await ones(hours.filter(isOpen), 33);
  const values = hours.map((time) => (isOpen(time) ? 1 : NaN));
  const blanks = { time: hours, columns: ['a', 'b'].map((name) => ({ name, values })) };
  for (const past of [history, blanks])
    assert.deepEqual([...result.resample('P1W', { history: past }).paths], [54, 54]);
  assert.deepEqual([...result.sum(['a']).resample('P1D').paths], [9, 9, 9]);
});
