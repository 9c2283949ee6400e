// What the package adds to the engine's reader: whole suggestions, the host's decoders and zones, and early refusals.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { readTable } from 'scoregrad-wasm';

const refusalOf = (source, options) => readTable(source, options).then(assert.fail, (error) => error);

test('a suggestion answers every open question, and keeps the given options', async () => {
  const rows = [1, 1, 2, 2, 3, 3].map(
    (month, at) => `${500 + at};01/0${month}/2024;${at % 2 ? 'tea' : 'jam'};1.50${at}`,
  );
  const file = new Blob([['order id;date;product;amount', ...rows].join('\n')]);
  const error = await refusalOf(file, { missing: ['x'] });
  assert.equal(error.code, 'ambiguous-date');
  assert.deepEqual(error.suggestion, {
    missing: ['x'],
    dateOrder: 'day-first',
    decimal: ',',
    frequency: 'P1M',
    aggregate: { amount: 'sum' },
    countColumn: 'count',
  });
  const { columns, source } = await readTable(file, error.suggestion);
  assert.deepEqual(columns, [
    { name: 'amount', values: Float64Array.of(3001, 3005, 3009), measure: 'amount', aggregate: 'sum', additive: true },
    { name: 'count', values: Float64Array.of(2, 2, 2), measure: 'count', aggregate: 'sum', additive: true },
  ]);
  assert.deepEqual(source, {
    sheets: [],
    headers: ['order id', 'date', 'product', 'amount'],
    valueColumns: ['amount'],
    categories: [{ name: 'product', count: 2 }],
    aggregate: { amount: 'sum' },
  });
});

test('a refusal that needs no guess has no suggestion', async () => {
  assert.equal((await refusalOf('date,y\n2024-01-31,1\n2024-01-32,2')).suggestion, undefined);
});

test('a table carries its zone and its units', async () => {
  const file = gzipSync('time,wait\n2024-03-31 01:00,850 ms\n2024-03-31 03:00,1.1 s\n2024-03-31 04:00,9 ms');
  const { time, timeZone, columns } = await readTable(file, { timeZone: 'Europe/Berlin' });
  assert.deepEqual(
    [...time],
    [0, 1, 2].map((hour) => Date.UTC(2024, 2, 31, hour)),
  );
  assert.equal(timeZone, 'Europe/Berlin');
  assert.deepEqual(columns, [
    {
      name: 'wait',
      values: Float64Array.of(850, 1100, 9),
      unit: 'ms',
      measure: 'wait',
      aggregate: 'mean',
      additive: false,
    },
  ]);
});

for (const [encoding, name, hex] of [
  ['euc-kr', '똠가힣€', '8c63b0a1c652a2e6'],
  ['gbk', '日€⺁𠀀', 'c8d5a2e3fe5095328236'],
]) {
  test(`${encoding} is read as browsers read it`, async () => {
    const file = Buffer.concat([Buffer.from(hex, 'hex'), Buffer.from('\n1\n2\n')]);
    assert.deepEqual((await readTable(file, { encoding })).source.headers, [name]);
  });
}

test('a file past the limit is refused before it is loaded', async () => {
  const file = Object.defineProperties(new Blob([]), {
    size: { value: 300_000_001 },
    arrayBuffer: { value: () => assert.fail('The file was loaded.') },
  });
  assert.equal((await refusalOf(file)).code, 'too-large');
});
