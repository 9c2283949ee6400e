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

const withValues = ({ time, columns }, valueAt) => ({
  time,
  columns: columns.map(({ name }) => ({ name, values: time.map(valueAt) })),
});

function without({ time, columns }, ...days) {
  const kept = (list) => list.filter((_, row) => !days.map(Date.parse).includes(time[row]));
  return { time: kept(time), columns: columns.map(({ name, values }) => ({ name, values: kept(values) })) };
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

test('each path is combined apart, in the chosen way', async () => {
  const { history, result } = await ones(upTo('2024-01-05', DAY, 60), 2, { samples: 2 });
  result.paths.set([2, 10, 7, 20, 30, 4, 0, 5]);
  const weekly = (aggregate) => [...result.resample('P1W', { history, aggregate }).paths];
  assert.deepEqual(weekly('sum'), [14, 35, 35, 14]);
  assertClose(weekly('mean'), [2, 5, 5, 2], 1e-12);
  assert.deepEqual(weekly({ b: 'last' }), [14, 20, 35, 5]);
  assert.deepEqual(weekly({ a: 'min', b: 'max' }), [1, 20, 0, 5]);
  assert.deepEqual(weekly('first'), [1, 1, 1, 1]);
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
  assert.deepEqual(oneSeries.notes.find(({ code }) => code === 'period-gaps').series, ['a']);
  for (const day of ['2024-02-01', '2024-02-07', '2024-02-14']) {
    const monthly = result.resample('P1M', { history: withGaps(history, ['a', 'b'], day) });
    assert.deepEqual([...monthly.paths], [29, 29, 31, 31]);
    assert.ok(monthly.notes.some(({ message }) => message.includes(`at ${day}. They are estimated`)));
  }
});

test('a blank cell and an absent row are estimated alike, from the same weekday, and months add up to their quarter', () => {
  const missing = ['2024-02-03', '2024-02-04', '2024-02-05'];
  const weekly = withValues(history, (time) => (onWeekdays(6)(time) ? 10 : 1));
  // Up to 14 February there are 14 days with 2 Saturdays, after 31 with 4.
  const [january, february] = [31 + 36, 14 + 18 + 15];
  for (const past of [
    withGaps(weekly, ['a'], ...missing),
    withGaps(weekly, ['a', 'b'], ...missing),
    without(weekly, ...missing),
  ]) {
    assert.deepEqual([...result.resample('P1M', { history: past }).paths], [february, february, 31, 31]);
    assert.equal(result.resample('P3M', { history: past }).paths[0], january + february + 31);
    assert.equal(result.sum().resample('P1M', { history: past }).paths[0], 2 * february);
  }
});

test("an estimate's doubt is in the period's range", async () => {
  const { history, result } = await ones(upTo('2024-02-14', DAY, 60), 15, { samples: 8 });
  const past = withGaps(
    withValues(history, (time) => (time < Date.parse('2024-01-31') ? 3 : 1)),
    ['a'],
    '2024-02-02',
  );
  const month = result.resample('P1M', { history: past });
  assert.deepEqual(
    [0, 1].flatMap((q) => [month.quantile(q, 'a')[0], month.quantile(q, 'b')[0]]),
    [29, 29, 31, 29],
  );
});

test('a day that had no values a year earlier either counts as closed', async () => {
  const { history, result } = await ones(upTo('2024-12-10', DAY, 500), 21);
  // Thanksgiving keeps its weekday, and Veterans Day its date.
  const past = without(history, '2023-11-11', '2024-11-11', '2023-11-30', '2024-11-28', '2024-10-02');
  const quarter = result.resample('P3M', { history: past });
  assert.deepEqual([...quarter.paths], [90, 90]);
  assert.ok(quarter.notes.some(({ message }) => message.endsWith('closed: 2024-11-11, 2024-11-28.')));
});

test('a series adds nothing before it began or long after it ended, but a history that stops early is estimated', () => {
  const [before, after] = [(time) => time < Date.parse('2024-02-01'), (time) => time > Date.parse('2024-01-10')];
  const quarter = (isBlank) => {
    const blanks = history.time.filter(isBlank).map((time) => new Date(time).toISOString());
    return result.resample('P3M', { history: withGaps(history, ['a'], ...blanks) }).paths[0];
  };
  assert.deepEqual([quarter(before), quarter(after)], [60, 10 + 46]);
  const stale = without(history, ...upTo('2024-02-14', DAY, 44).map((time) => new Date(time).toISOString()));
  assert.equal(result.resample('P3M', { history: stale }).paths[0], 91);
});

test('a period that is mostly missing is left out', async () => {
  const { history, result } = await ones(upTo('2024-02-25', DAY, 100), 35);
  const days = upTo('2024-02-25', DAY, 20).map((time) => new Date(time).toISOString());
  const monthly = result.resample('P1M', { history: without(history, ...days) });
  assert.deepEqual(dates(monthly), ['2024-03-01']);
  assert.ok(monthly.notes.some(({ message }) => message.includes('most of its actual values')));
});

test("a column's own way of combining is the default, from the history or from the forecast's table", async () => {
  const priced = { ...history, columns: [history.columns[0], { ...history.columns[1], aggregate: 'mean' }] };
  assert.deepEqual([...result.resample('P1M', { history: priced }).paths], [29, 1, 31, 1]);
  assert.deepEqual([...result.resample('P1M', { history: priced, aggregate: { a: 'max' } }).paths], [1, 1, 1, 1]);
  assert.deepEqual([...result.resample('P1M', { history: priced, aggregate: 'sum' }).paths], [29, 29, 31, 31]);
  const own = await forecast(priced, { horizon: 50, samples: 1, training: { steps: 1 } });
  assertClose(own.resample('P1M').paths, [31, 1], 1e-9);
  assertClose(own.sum(['b']).resample('P1M').paths, [1], 1e-9);
});

test('fiscal quarters and years begin in the given month, or in that of the table', async () => {
  const { history, result } = await ones(upTo('2024-02-14', DAY, 400), 90);
  const quarters = result.resample('P3M', { history, fiscalYearStart: 2 });
  assert.deepEqual([dates(quarters), quarters.paths[0]], [['2024-02-01'], 90]);
  const years = result.resample('P1Y', { history: { ...history, fiscalYearStart: 4 } });
  assert.deepEqual([dates(years), years.paths[0]], [['2023-04-01'], 366]);
  assert.throws(() => result.resample('P1Y', { fiscalYearStart: 0 }), failure('invalid-option', 'fiscalYearStart'));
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

test('periods of four and five weeks make quarters of three, whether they are dated by their starts or their ends', async () => {
  // The retail year 2023 runs from Sunday 29 January, so its periods begin on both sides of the turn of the month.
  const start = (period) => Date.UTC(2023, 0, 29) + 7 * DAY * (13 * Math.floor(period / 3) + [0, 4, 9][period % 3]);
  const history = (time) => ({ time, columns: [{ name: 'a', values: time.map(() => 1) }] });
  for (const dateOf of [start, (period) => start(period + 1) - DAY]) {
    const past = history(Array.from({ length: 25 }, (_, period) => dateOf(period)));
    const result = await forecast(past, { horizon: 9, samples: 1, training: { steps: 1 } });
    const quarters = result.resample('P3M', { history: past, fiscalYearStart: 2 });
    assert.deepEqual(
      [dates(quarters), [...quarters.paths]],
      [
        ['2025-02-01', '2025-05-01', '2025-08-01'],
        [3, 3, 3],
      ],
    );
    const months = dates(result.resample('P1M'));
    assert.deepEqual([months[0], months.length], ['2025-03-01', 9]);
  }
});

test('a bad request says what is wrong with it', () => {
  assert.throws(() => result.resample('monthly'), failure('invalid-option', '"P1M" (month)'));
  assert.throws(() => result.resample('P1M', { aggregate: 'median' }), failure('invalid-option', 'aggregate'));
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
