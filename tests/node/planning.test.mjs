// Groups, rows, overrides, crossings, scores and comparisons, on paths whose answers are known.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest, forecast } from 'scoregrad-wasm';
import { assertClose, failure } from '../support/assertions.mjs';
import { dayAt, daysFrom, knownPaths } from '../support/known-paths.mjs';
import { HOUR, waves } from '../support/tables.mjs';

const store = (id, region) => ({ name: id, keys: { store: id, region }, measure: 'units', aggregate: 'sum' });
const STORES = [store('007', 'North'), store('102', 'North'), store('205', 'South')];
const ALL = { ...store('All', ''), totalOf: ['007', '102', '205'] };
const PRICE = { name: 'price', measure: 'price', aggregate: 'mean', additive: false };
const note = ({ notes }, wanted) => notes.find(({ code }) => code === wanted);

// In path 1, the median one, the stores sell 2, 20 and 200 a day.
const stores = await knownPaths(
  [...STORES, ALL, PRICE],
  {},
  (sample, _, column) => (sample + 1) * [1, 10, 100, 111, 5][column],
);
const medians = (result, step = 0) => result.series.map((name) => result.quantile(0.5, name)[step]);

test('only the parts of one measure are added up by default', () => {
  assert.deepEqual([stores.totals, medians(stores.sum()), stores.total().mean], [['All'], [222], 444]);
  assert.deepEqual(note(stores.sum(), 'not-summed').series, ['price']);
  assert.deepEqual(medians(stores.sum(['007', 'price'])), [12]);
});

test('groups add up their paths, keep the labels that go with them, and count no total twice', () => {
  const regions = stores.groupBy(['region']);
  assert.deepEqual(
    [regions.series, [...regions.paths.slice(0, 2)]],
    [
      ['North', 'South'],
      [11, 100],
    ],
  );
  assert.deepEqual(
    regions.columns.map(({ keys }) => keys),
    [{ region: 'North' }, { region: 'South' }],
  );
  assert.deepEqual(note(regions, 'not-summed').series, ['price']);
  assert.deepEqual(stores.groupBy(['store']).groupBy(['region']).paths, regions.paths);
  assert.deepEqual(stores.groupBy(['region', 'store']).series, ['North / 007', 'North / 102', 'South / 205']);
  assert.deepEqual(stores.groupBy([]).series, ['Total / units', 'Total / price']);
  assert.throws(() => stores.groupBy(['regoin']), failure('invalid-option', '"regoin"', '"region"'));
  assert.throws(() => stores.groupBy(['constructor']), failure('invalid-option', '"constructor"'));
});

test('measures stay apart in groups, and a blank label is a group of its own', async () => {
  const accounts = [STORES[0], store('9', ''), { ...STORES[0], name: 'cash', measure: 'revenue' }];
  const groups = (await knownPaths(accounts, {}, () => 1)).groupBy(['region']);
  assert.deepEqual(groups.series, ['North / units', '(no region) / units', 'North / revenue']);
  assert.deepEqual(
    groups
      .toRows()
      .map(({ measure }) => measure)
      .slice(3),
    ['units', 'revenue', 'revenue'],
  );
});

test("a group's period includes its members' actual values", async () => {
  const history = daysFrom(
    0,
    STORES.map((account) => ({ ...account, values: Array(5).fill(1) })),
  );
  const weekend = await knownPaths(STORES, { first: 5 }, () => 10);
  assert.deepEqual(medians(weekend.groupBy(['region']).resample('P1W', { history })), [50, 25]);
});

test('rows are plain, with ids as text and any quantiles', () => {
  const rows = stores.toRows({ quantiles: [0.975, 0.05] });
  assert.equal(rows.length, 10);
  const labels = { series: '007', store: '007', region: 'North', measure: 'units' };
  assert.deepEqual(rows[1], { time: dayAt(1), ...labels, mean: 2, p05: 1.1, median: 2, 'p97.5': 2.95 });
  assert.deepEqual(Object.keys(stores.toRows({ quantiles: [0.07, 0.025, 1] })[0]).slice(-4), [
    'p2.5',
    'p07',
    'median',
    'p100',
  ]);
  assert.throws(() => stores.toRows({ quantiles: [95] }), failure('invalid-option', 'quantiles[0]'));
  const [header, first] = stores.toCsv({ quantiles: [0.75], keys: true }).split('\n');
  assert.deepEqual(
    [header, first],
    ['time,series,store,region,measure,mean,median,p75', '2024-01-01,007,007,North,units,2,2,2.5'],
  );
});

test('a key cannot overwrite a figure or become a formula', async () => {
  const keys = JSON.parse('{ "mean": "=1+1", "__proto__": "x", "@id": "y" }');
  const result = await knownPaths([{ name: 'a', keys }], {}, () => 1);
  const [row] = result.toRows();
  assert.deepEqual([row.mean, row.key_mean, Object.hasOwn(row, '__proto__')], [1, '=1+1', true]);
  assert.match(result.toCsv({ keys: true }), /^time,series,key_mean,__proto__,'@id,.*\n2024-01-01,a,'=1\+1,x,y,/);
});

test('an override keeps the relative spread, moves totals, and leaves the first forecast alone', () => {
  const adjusted = stores.adjust({ series: ['102'], steps: [1], total: 50 });
  assert.deepEqual([...adjusted.total({ series: ['102'], steps: [1] }).values], [25, 50, 75]);
  assert.deepEqual([medians(adjusted, 0), medians(adjusted, 1)], [medians(stores, 1), [2, 50, 200, 252, 10]]);
  assert.deepEqual([note(adjusted, 'adjusted').series, note(stores, 'adjusted')], [['102'], undefined]);
  for (const series of [undefined, ['All'], ['All', '007']])
    assert.deepEqual(medians(stores.adjust({ series, factor: 2 })), [4, 40, 400, 444, 10]);

  assert.throws(() => stores.adjust({ factor: 2, total: 3 }), failure('invalid-option', 'exactly one'));
  assert.throws(() => stores.adjust({ factor: -1 }), failure('invalid-option', 'factor'));
  assert.throws(() => stores.adjust({ factor: 1e308 }), failure('invalid-option', 'too large'));
  assert.throws(() => stores.adjust({ total: -5 }), failure('invalid-option', '444'));
  assert.throws(() => stores.adjust({ factor: 0 }).adjust({ total: 5 }), failure('invalid-option', 'is 0'));
});

test('a sum that the model found follows an override too', async () => {
  const { time, columns } = waves({ rows: 100, series: 2 });
  const both = { name: 'both', values: columns[0].values.map((value, row) => value + columns[1].values[row]) };
  const result = await forecast(
    { time, columns: [both, ...columns] },
    { horizon: 2, samples: 4, training: { steps: 1 } },
  );
  const adjusted = result.adjust({ series: ['s0'], factor: 3 });
  assertClose(adjusted.sum(['both']).paths, adjusted.sum(['s0', 's1']).paths, 1e-6);
});

test('the first time beyond a threshold has a chance and a range', async () => {
  // The paths climb by 1, 2, 3 and 4 a day.
  const disk = await knownPaths(
    [{ name: 'disk' }],
    { horizon: 5, samples: 4 },
    (sample, step) => (sample + 1) * (step + 1),
  );
  const days = (question) => [0, 0.25, 0.5, 0.75, 0.76].map((q) => disk.firstTime(question).quantile(q));
  assert.deepEqual(days({ above: 8 }), [dayAt(2), dayAt(2), dayAt(2), dayAt(4), null]);
  assert.deepEqual([disk.firstTime({ above: 8 }).probability, days({ above: 20 })[0]], [0.75, null]);
  assert.deepEqual(days({ above: 8, steps: [4, 3] })[0], dayAt(3));
  assert.deepEqual(days({ above: 8, cumulative: true }), [1, 1, 1, 2, 3].map(dayAt));
  assert.equal(disk.probability({ above: 30, cumulative: true }), 0.5);
});

const actual = (sold, first = 0) =>
  daysFrom(
    first,
    STORES.map(({ name }, column) => ({ name, values: sold.map((share) => share * 10 ** column) })),
  );

test('a score has a bias for each series, over the steps that have actual values', () => {
  const scores = stores.score(actual([9, 1, NaN, 9], -1));
  assert.deepEqual([scores.bias, scores.medianError, scores.coverage90, [...scores.time]], [1, 1, 0, [dayAt(0)]]);
  assert.deepEqual(
    scores.series.map(({ bias }) => bias),
    [1, 1, 1, NaN, NaN],
  );
  assert.deepEqual(note(scores, 'not-scored').series, ['All', 'price']);
  const regions = stores.groupBy(['region']).score(actual([2.5, 2.5]));
  assertClose([...regions.series.map(({ bias }) => bias), regions.coverage50], [-0.2, -0.2, 1], 1e-12);
});

test('periods are scored against whole periods of the actual values', async () => {
  const daily = await knownPaths([STORES[0]], { horizon: 60 }, (sample) => sample + 1);
  const monthly = daily.resample('P1M');
  const scores = monthly.score(actual(Array(45).fill(4)));
  assert.deepEqual([scores.bias, [...scores.time]], [-0.5, [dayAt(0)]]);
  assert.equal(daily.resample('P1M', { aggregate: 'max' }).score(actual([1, 8, ...Array(29).fill(1)])).bias, -0.75);
  const monthEnds = { time: [-1, 30, 59].map(dayAt), columns: [{ name: '007', values: [1, 31, 29] }] };
  assert.equal(monthly.score(monthEnds).bias, 1);
  assert.throws(() => daily.score(monthEnds), failure('frequency-mismatch', 'further apart'));
  assert.throws(() => monthly.score(actual(Array(20).fill(4))), failure('no-data', 'no whole period'));
});

test('actual values of other times, steps or series are refused by name', () => {
  assert.throws(() => stores.score(actual([1, 1], 7)), failure('no-data', '2024-01-08', '2024-01-02'));
  assert.throws(() => stores.score(daysFrom(0, [{ name: 'x', values: [1] }])), failure('missing-column', '"007"'));
  const hourly = { ...actual([1, 1, 1]), time: [0, 1, 2].map((hour) => dayAt(0) + hour * HOUR) };
  assert.throws(() => stores.score(hourly), failure('frequency-mismatch', 'closer'));
  assert.throws(() => stores.score(actual([Infinity])), failure('invalid-table', 'infinite'));
});

test("a forecast's scores are those of a backtest of it", async () => {
  const table = waves({ rows: 120 });
  table.columns[1].values[118] = NaN;
  const tested = await backtest(table, { horizon: 6, windows: 1, samples: 20, training: { steps: 2 } });
  const scores = tested.windows[0].score(table);
  const figures = (one) => [one.crps, one.medianError, one.coverage50, one.coverage90, one.energyScore, one.bias];
  const all = (one) => [one.crpsSum, ...[one, ...one.series].flatMap(figures)];
  assertClose(all(scores), all(tested), 1e-9);
});

test('a comparison lists the largest changes first, over the shared steps', async () => {
  // A day later, store 102 has closed, 300 has opened, and 205 is down.
  const accounts = [STORES[0], STORES[2], store('300', 'North'), PRICE];
  const later = await knownPaths(accounts, { first: 1 }, (_, step, column) => [3, 150, 7, 10][column] + 1000 * step);
  const { time, series, groups, total } = later.compare(stores, { groupBy: ['region'] });
  const brief = ({ name, before, after, change }) => [name, before, after, change];
  assert.deepEqual([...time], [dayAt(1)]);
  assert.deepEqual(series.slice(1).map(brief), [
    ['205', 200, 150, -50],
    ['102', 20, null, -20],
    ['300', null, 7, 7],
    ['007', 2, 3, 1],
    ['price', 10, 10, 0],
  ]);
  assert.deepEqual(groups.map(brief), [
    ['South', 200, 150, -50],
    ['North', 22, 10, -12],
  ]);
  assert.deepEqual([brief(total), groups[0].relative], [['Total', 222, 160, -62], -0.25]);

  assert.throws(() => later.compare(stores.resample('P1W')), failure('frequency-mismatch', 'P1W'));
  assert.throws(() => later.compare({}), failure('invalid-option', 'a forecast'));
  const distant = await knownPaths(accounts, { first: 9 }, () => 1);
  assert.throws(() => distant.compare(stores), failure('invalid-option', 'share no step', '2024-01-10'));
});
