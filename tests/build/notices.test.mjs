import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { noticesOf, packagesOf, vendored } from '../../scripts/notices.mjs';
import { NEEDS_BURN } from '../support/burn.mjs';
import { ROOT, scratchFolder } from '../support/folders.mjs';

const read = (name) => readFileSync(ROOT + name, 'utf8');
const MIT = read('LICENSE');

function installed(license, files = {}) {
  const folder = scratchFolder({
    'node_modules/@some/thing/package.json': JSON.stringify({ name: '@some/thing', version: '1.0.0', license }),
    ...files,
  });
  return packagesOf([`${folder}/node_modules/@some/thing/lib/index.js`, 'pkg/src/index.ts']);
}

for (const name of [
  'pkg/dist/THIRD-PARTY-NOTICES.txt',
  'www/dist/THIRD-PARTY-NOTICES.txt',
  'www/dist/scoregrad.html',
]) {
  test(`${name} has the notices of the crates and the JavaScript`, NEEDS_BURN, () => {
    const text = read(name);
    for (const work of ['burn', 'calamine', 'encoding_rs', 'uplot', 'write-excel-file', 'fflate'])
      assert.ok(new RegExp(`${work} \\d+\\.\\d+\\.\\d+ \\[`).test(text), `${work} is missing`);
    for (const words of [
      'The Rust standard library',
      'Holiday dates',
      'Permission is hereby granted',
      'Apache License',
      'WHATWG',
    ])
      assert.ok(text.includes(words), `"${words}" is missing`);
    assert.ok(!/proptest \d/.test(text), 'a crate of the tests is listed');
  });
}

test('a licence that is not allowed stops the build, unless there is another to choose', () => {
  for (const licence of ['GPL-3.0-only', 'MIT AND CC-BY-SA-4.0', 'SEE LICENSE IN EULA', undefined])
    assert.throws(() => installed(licence), /@some\/thing 1.0.0 is under .* not allowed/);
  assert.match(noticesOf(installed('GPL-3.0-only OR MIT')), /Copyright \(c\) the authors of @some\/thing/);
});

test("a package's own texts are used, its NOTICE among them", () => {
  const files = { 'node_modules/@some/thing/LICENSE': 'Own terms', 'node_modules/@some/thing/NOTICE': 'Own notice' };
  assert.deepEqual(installed('Apache-2.0', files)[0].texts, ['Own terms', 'Own notice']);
});

test('data is found by its LICENSE file, whose terms must be allowed ones', () => {
  const [{ title, licence }] = vendored(scratchFolder({ 'data/tides/LICENSE': `Tide tables\n\n${MIT}` }));
  assert.deepEqual([title, licence], ['Tide tables', 'MIT']);
  const restricted = scratchFolder({ 'data/LICENSE': 'Tide tables\n\nFor research only.' });
  assert.throws(() => vendored(restricted), /Tide tables is under the terms in .* not allowed/);
});
