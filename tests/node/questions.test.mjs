// A forecast's methods, on paths that are overwritten with values whose answers are known.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forecast, readTable, toCsv } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { HOUR, START, waves } from '../support/tables.mjs';

async function known(names, step = HOUR) {
  const { time, columns } = waves({ rows: 100, series: 2 });
  const table = {
    time: time.map((_, row) => START + (row - 100) * step),
    columns: columns.map(({ values }, index) => ({ name: names[index], values })),
  };
  const result = await forecast(table, { horizon: 2, samples: 3, training: { steps: 2 } });
  // Each line is one path: two steps of two series.
  result.paths.set(
    [
      [3, 10, 0, -40],
      [1, 30, 8, -20],
      [2, 20, 4, 0],
    ].flat(),
  );
  return result;
}

const result = await known(['a', 'b']);

test('quantiles interpolate between the sorted paths', () => {
  assert.deepEqual(
    [0, 0.25, 0.5, 1].map((q) => [...result.quantile(q, 'a')]),
    [
      [1, 0],
      [1.5, 2],
      [2, 4],
      [3, 8],
    ],
  );
});

test('sum adds series path by path', () => {
  const sum = result.sum();
  assert.deepEqual([sum.series, [...sum.paths]], [['Total'], [13, -40, 31, -12, 22, 4]]);
  assert.deepEqual([...result.sum(['b', 'b'], 'B').quantile(0.5, 'B')], [20, -20]);
});

test('total gives the distribution over chosen series and steps', () => {
  assert.deepEqual([...result.total().values], [-27, 19, 26]);
  const total = result.total({ series: ['a'], steps: [1] });
  assert.deepEqual(
    [total.mean, total.quantile(0.75), total.probability({ above: 4 }), total.probability({ below: 8 })],
    [4, 6, 1 / 3, 2 / 3],
  );
});

test('probability is the share of paths that cross at any chosen step', () => {
  assert.equal(result.probability({ series: ['a'], above: 2.5 }), 1);
  assert.equal(result.probability({ series: ['a'], steps: [0], above: 2.5 }), 1 / 3);
  assert.equal(result.probability({ below: 0 }), 2 / 3);
});

test('a bad question says what is wrong with it', () => {
  assert.throws(() => result.quantile(90, 'a'), failure('invalid-option', '0 to 1'));
  assert.throws(() => result.quantile(0.5, 'c'), failure('invalid-option', '"c"', '"a", "b"'));
  assert.throws(() => result.total({ steps: [2] }), failure('invalid-option', 'steps[0]', '0 to 1'));
  assert.throws(() => result.total({ series: [] }), failure('invalid-option', 'empty'));
  assert.throws(() => result.probability({ above: 1, below: 2 }), failure('invalid-option', 'exactly one'));
});

test('the CSV has a row for each series and step, and reads back', async () => {
  assert.deepEqual(result.toCsv().split('\n'), [
    'time,series,mean,p05,p25,median,p75,p95',
    '2024-01-01 00:00:00,a,2,1.1,1.5,2,2.5,2.9',
    '2024-01-01 01:00:00,a,4,0.4,2,4,6,7.6',
    '2024-01-01 00:00:00,b,20,11,15,20,25,29',
    '2024-01-01 01:00:00,b,-20,-38,-30,-20,-10,-2',
    '',
  ]);
  assert.deepEqual((await readTable(result.toCsv())).time, result.time);
});

test('names stay text in a spreadsheet', async () => {
  const hostile = await known(['=1+1,"x"', '__proto__'], 24 * HOUR);
  const [, first, , third] = hostile.toCsv().split('\n');
  assert.ok(first.startsWith('2024-01-01,"\'=1+1,""x""",2,'), first);
  assert.ok(third.startsWith('2024-01-01,__proto__,20,'), third);
  for (const name of ['+a', '-a', '@a', ' =a']) assert.ok(hostile.sum(undefined, name).toCsv().includes(`,'${name},`));
});

test('no separator that a spreadsheet may be set to frees a formula from a name', () => {
  const names = ['＝1+1', '＋1', '－a', '＠x', 'a;=1+1;', 'a;"=1', 'b\t+1', 'c\n-1+1', 'd\r @x', 'e,=1', '\u3000=1'];
  for (const name of names) {
    const pieces = toCsv([[name]]).split(/[,;\t\r\n]/);
    assert.ok(!pieces.some((piece) => /^[\s"]*[=+\-@＝＋－＠]/.test(piece)), name);
  }
  assert.equal(toCsv([['a-b', 'x = y', -1, NaN]]), 'a-b,x = y,-1,\n');
  assert.throws(() => toCsv([[{}]]), failure('invalid-option', 'rows[0][0]'));
});
