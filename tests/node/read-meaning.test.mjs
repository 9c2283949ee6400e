// The account of each column, and typed tables, as a user of the package meets them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { readTable, splitFuture } from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { ROOT } from '../support/folders.mjs';

const DAY = 86_400_000;
const START = Date.UTC(2024, 0, 1);
const dateOf = (day) => new Date(START + day * DAY).toISOString().slice(0, 10);
const lines = (header, count, line) => [header, ...Array.from({ length: count }, (_, at) => line(at))].join('\n');
const sold = (at) => 20 + ((at * at) % 17);
const account = (column) => Object.fromEntries(Object.entries(column).filter(([key]) => key !== 'values'));
const contents = ({ time, columns }) => [[...time], ...columns.map(({ name, values }) => [name, ...values])];

test('each column has its account, and keeps it through splitFuture', async () => {
  const line = (at) =>
    `${dateOf(at >> 1)},${101 + (at % 2)},${at % 2 ? 'South' : 'North'},${sold(at)},${sold(at + 1) / 8}`;
  const table = await readTable(lines('date,store,__proto__,units,price', 60, line));
  const keys = JSON.parse('{ "store": "101", "__proto__": "North" }');
  const expected = [
    { name: 'North / units', measure: 'units', aggregate: 'sum', additive: true, keys },
    { name: 'North / price', measure: 'price', aggregate: 'mean', additive: false, keys },
  ];
  for (const { columns } of [table, splitFuture(table, ['price']).history])
    assert.deepEqual([columns[0], columns[2]].map(account), expected);
  assert.deepEqual(table.source.aggregate, {});
});

test("an answer's options keep the earlier answers, and can take one back", async () => {
  const file = lines('date,a,b,Sum', 30, (at) => [dateOf(at), sold(at), sold(at + 3), sold(at) + sold(at + 3)].join());
  const choose = ({ guesses }, option, at) => guesses.find((guess) => guess.option === option).answers[at].options;
  const first = await readTable(file, { fiscalYearStart: 4 });
  assert.deepEqual([first.columns[2].totalOf, first.fiscalYearStart], [['a', 'b'], 4]);
  const apart = await readTable(file, choose(first, 'totals', 1));
  const options = choose(apart, 'aggregate', 1);
  assert.deepEqual(options, { fiscalYearStart: 4, totals: { Sum: [] }, aggregate: { value: 'mean' } });
  const averaged = await readTable(file, options);
  assert.deepEqual([averaged.columns[2].totalOf, averaged.columns[0].aggregate], [undefined, 'mean']);
  assert.deepEqual((await readTable(file, choose(averaged, 'totals', 0))).columns[2].totalOf, ['a', 'b']);
});

test('Dates at local midnight get a note, and their dates with the zone', async () => {
  const rows = [0, 1, 2].map((day) => ({ date: new Date(START + day * DAY - 3_600_000), y: day }));
  assert.match((await readTable(rows)).notes.find(({ code }) => code === 'time-zone').message, /`timeZone`/);
  assert.equal((await readTable(rows, { timeZone: 'Europe/Berlin' })).time[0], START);
});

const DAYS = [0, 1, 2].map((day) => START + day * DAY);

test('an Arrow table and its rows are read with their dates, decimals and nulls', async () => {
  const words = [1250, -5, 0].flatMap((cents) => [cents, ...Array(3).fill(cents < 0 ? -1 : 0)]);
  const decimals = arrow.makeData({ type: new arrow.Decimal(2, 18, 128), length: 3, data: Uint32Array.from(words) });
  const table = new arrow.Table({
    day: arrow.vectorFromArray(
      DAYS.map((time) => new Date(time)),
      new arrow.DateDay(),
    ),
    amount: arrow.makeVector(decimals),
    orders: arrow.vectorFromArray([3n, null, 5n], new arrow.Int64()),
  });
  for (const source of [table, table.toArray()]) {
    const expected = [DAYS, ['amount', 12.5, -0.05, 0], ['orders', 3, NaN, 5]];
    assert.deepEqual(contents(await readTable(source, { timeZone: 'America/Chicago' })), expected);
  }
  const plain = await readTable(table.toArray().map((row) => row.toJSON()));
  assert.match(plain.notes[0].message, /"amount" holds Arrow decimals/);
});

test("a timestamp with no zone is the local clock's", async () => {
  const hours = [0, 1, 2].map((hour) => new Date(START + hour * 3_600_000));
  for (const [zone, first] of [
    [null, START - 3_600_000],
    ['UTC', START],
  ]) {
    const time = arrow.vectorFromArray(hours, new arrow.TimestampMillisecond(zone));
    const table = new arrow.Table({ time, y: arrow.vectorFromArray([1, 2, 4]) });
    assert.equal((await readTable(table, { timeZone: 'Europe/Berlin' })).time[0], first);
  }
});

test('a Parquet file is read, and a damaged one refused by name', async () => {
  const columnData = [
    { name: 'date', data: DAYS.map((time) => new Date(time)), type: 'TIMESTAMP' },
    { name: 'sales', data: [1.5, null, 4], type: 'DOUBLE' },
    { name: '__index_level_0__', data: [7n, 2n, 9n], type: 'INT64' },
  ];
  for (const packing of [{}, { codec: 'GZIP', compressors: { GZIP: gzipSync } }]) {
    const file = parquetWriteBuffer({ columnData, ...packing });
    assert.deepEqual(contents(await readTable(new Blob([file]))), [DAYS, ['sales', 1.5, NaN, 4]]);
  }
  const file = new Uint8Array(parquetWriteBuffer({ columnData }));
  await assert.rejects(readTable(file.slice(0, -9)), failure('not-a-table', 'Parquet', 'cut short'));
  await assert.rejects(readTable(file.fill(255, 4, -8)), failure('not-a-table', 'Parquet', 'damaged'));
});

test('the Parquet library is no part of the main bundles', () => {
  const hasLibrary = (name) => readFileSync(join(ROOT, 'pkg/dist', name), 'utf8').includes('hyparquet');
  assert.deepEqual(['index.js', 'node.js', 'parquet.js'].map(hasLibrary), [false, false, true]);
});
