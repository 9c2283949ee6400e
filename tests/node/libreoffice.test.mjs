// What a real spreadsheet makes of the workbook and the CSV, with a decimal point and with a decimal comma.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { toWorkbook } from 'scoregrad-wasm/excel';
import { scratchFolder } from '../support/folders.mjs';
import { daysFrom, knownPaths } from '../support/known-paths.mjs';

const accounts = [
  { name: '=1+1', keys: { region: '=2+2' } },
  { name: 'Köln;=3+3', keys: { region: '=2+2' } },
  { name: 'tea', keys: { region: 'South' } },
];
const forecast = await knownPaths(accounts, {}, () => 1.125);
const history = daysFrom(
  -2,
  accounts.map(({ name }) => ({ name, values: [1.5, 2.5] })),
);
const files = { 'book.xlsx': await toWorkbook({ forecast, history }), 'rows.csv': forecast.toCsv({ keys: true }) };

const profile = (locale) => `<oor:items xmlns:oor="http://openoffice.org/2001/registry">
  <item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>${locale}</value></prop></item>
</oor:items>`;

/** Each sheet's cells, as `{ type, value, shown }`. A formula throws. */
function open(name, locale, filter) {
  const folder = scratchFolder({ [name]: files[name], 'profile/user/registrymodifications.xcu': profile(locale) });
  const home = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile'))}`;
  const flags = [home, '--headless', ...(filter ? [`--infilter=${filter}`] : []), '--convert-to', 'fods', name];
  const { status, stderr, error } = spawnSync(process.env.SOFFICE ?? 'soffice', flags, {
    cwd: folder,
    encoding: 'utf8',
  });
  assert.equal(status, 0, error?.message ?? stderr);
  const xml = readFileSync(join(folder, name.replace(/\w+$/, 'fods')), 'utf8');
  assert.doesNotMatch(xml, /table:formula=/);

  const cellsOf = (row) =>
    [...row.matchAll(/<table:table-cell ([^>]*office:value-type="(\w+)"[^>]*)>\s*<text:p>(.*?)<\/text:p>/gs)].map(
      ([, attributes, type, shown]) => ({
        type,
        value: /office:(?:date-)?value="(.*?)"/.exec(attributes)?.[1],
        shown: shown.replaceAll('&apos;', "'"),
      }),
    );
  return Object.fromEntries(
    xml
      .split('<table:table table:name="')
      .slice(1)
      .map((sheet) => [sheet.slice(0, sheet.indexOf('"')), sheet.split('<table:table-row').slice(1).map(cellsOf)]),
  );
}

const brief = (row, cells) => row.slice(0, cells).map(({ type, value, shown }) => `${type} ${value ?? shown}`);

for (const [locale, shown] of Object.entries({ 'en-US': '1.13', 'de-DE': '1,13' })) {
  test(`the workbook has real dates and numbers, and names as text, in ${locale}`, () => {
    const sheets = open('book.xlsx', locale);
    assert.deepEqual(Object.keys(sheets), ['Forecast', 'Whole horizon', 'Total', 'By region', 'Actuals', 'About']);
    assert.deepEqual(brief(sheets.Forecast[1], 3), ['date 2024-01-01', 'string =1+1', 'float 1.125']);
    assert.equal(sheets.Forecast[1][2].shown, shown);
    assert.deepEqual(brief(sheets['By region'][1], 5).slice(2), ['string =2+2', 'string Total', 'float 4.5']);
  });

  // Split at commas, in UTF-8, with numbers as US English writes them: the settings that the docs give.
  test(`the CSV has the same, in ${locale}`, () => {
    const { rows } = open('rows.csv', locale, 'CSV:44,34,76,1,,1033');
    assert.deepEqual(brief(rows[3], 4), ['date 2024-01-01', "string Köln;'=3+3", "string '=2+2", 'float 1.125']);
  });
}

test('no name becomes a formula when the CSV is split at semicolons', () => {
  assert.match(open('rows.csv', 'de-DE', 'CSV:59,34,76,1').rows[3][1].shown, /^'=3\+3/);
});
