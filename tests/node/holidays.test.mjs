// The holiday data, and the calendar options as a user of the package meets them.
import assert from 'node:assert/strict';
import { cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import SecondSource from 'date-holidays';
import {
  backtest,
  configure,
  detectAnomalies,
  fit,
  forecast,
  futureTimes,
  holidayDays,
  holidayRegions,
  loadModel,
  splitFuture,
} from 'scoregrad-wasm';
import { failure } from '../support/assertions.mjs';
import { ROOT, scratchFolder } from '../support/folders.mjs';
import { HOUR } from '../support/tables.mjs';

const DAY = 24 * HOUR;
const QUICK = { training: { steps: 5 }, samples: 20 };
const dateOf = (time) => new Date(time).toISOString().slice(0, 10);
const namesOn = (days, date) => days.filter(({ time }) => dateOf(time) === date).map(({ name }) => name);

function tableOf(first, rows, step, keep = () => true) {
  const time = Array.from({ length: rows }, (_, row) => Date.parse(first) + row * step).filter(keep);
  return { time, columns: [{ name: 'sales', values: time.map((_, row) => 100 + ((row * row) % 7)) }] };
}

/** The second source lacks Veterans Day in lieu, and Poland's centenary. */
const OURS_ALONE = { US: ['2017-11-10', '2018-11-12', '2023-11-10'], PL: ['2018-11-12'] };

// Weekends are left out, because sources differ on whether Easter Sunday is a day off.
for (const code of ['US', 'DE', 'DE-BY', 'FR', 'GB-ENG', 'AT', 'PL', 'JP', 'NO', 'CZ', 'AU-VIC', 'NZ']) {
  test(`the weekdays off in ${code} are those of an independent source`, async () => {
    const years = [2016, 2017, 2018, 2023, 2024, 2030];
    const counts = (date) => years.includes(Number(date.slice(0, 4))) && new Date(date).getUTCDay() % 6 !== 0;
    const distinct = (dates) => [...new Set(dates.filter(counts))].sort();
    const source = new SecondSource(...code.split('-'), { types: ['public'] });
    const theirs = distinct(years.flatMap((year) => source.getHolidays(year)).map(({ date }) => date.slice(0, 10)));
    assert.ok(theirs.length > 30);
    assert.deepEqual(
      distinct((await holidayDays(code)).map(({ time }) => dateOf(time))),
      distinct([...theirs, ...(OURS_ALONE[code] ?? [])]),
    );
  });
}

test("lunar holidays fall on their dates in the host's own calendars", async () => {
  for (const [code, calendar, name, date] of [
    ['KR', 'dangi', /Chuseok$/, '8/15'],
    ['SA', 'islamic-umalqura', /Day of Arafah/, '12/9'],
    ['IL', 'hebrew', /Yom Kippur/, '10 Tishri'],
  ]) {
    const format = new Intl.DateTimeFormat('en-US', { calendar, timeZone: 'UTC', month: 'numeric', day: 'numeric' });
    const days = await holidayDays(code);
    // In some other years, a moon sighting or an estimate puts the Saudi date a day from the computed one.
    for (let year = 2021; year <= 2029; year++) {
      const found = days.filter((day) => dateOf(day.time).startsWith(year) && name.test(day.name));
      const dates = found.map(({ time }) => format.format(time));
      assert.ok(dates.includes(date), `${code} in ${year}: ${dates}`);
    }
  }
});

test('over 100 countries have their own and regional days', async () => {
  const regions = await holidayRegions();
  const countries = regions.filter(({ code }) => !code.includes('-'));
  assert.ok(countries.length > 200);
  assert.equal(regions.find(({ code }) => code === 'ES-MD').name, 'Spain: Madrid');
  for (const { code } of countries) assert.ok((await holidayDays(code)).length > 0, code);
  assert.deepEqual(namesOn(await holidayDays('es-md'), '2024-05-02'), ['Madrid Day']);
  assert.deepEqual(namesOn(await holidayDays('ES'), '2024-05-02'), []);
  const us = await holidayDays('US');
  assert.deepEqual([dateOf(us[0].time), dateOf(us.at(-1).time)], ['1990-01-01', '2050-12-26']);
});

test("a day in lieu has its holiday's name", async () => {
  assert.deepEqual(namesOn(await holidayDays('US'), '2021-12-24'), ['Christmas Day']);
  assert.deepEqual(namesOn(await holidayDays('JP'), '2023-01-02'), ["New Year's Day"]);
});

test('an own day is a date, or an instant of a local day', async () => {
  const own = [Date.UTC(2024, 4, 1), Date.UTC(2024, 4, 10, 3)].map((time) => ({ time, name: 'Sale' }));
  const days = await holidayDays(own, { timeZone: 'America/Chicago' });
  assert.deepEqual(
    days.map(({ time }) => dateOf(time)),
    ['2024-05-01', '2024-05-09'],
  );
});

test('an unknown code is refused with near matches', async () => {
  for (const [given, ...near] of [
    ['UK', '"GB" (United Kingdom)'],
    ['USA', '"US"'],
    ['Germny', '"DE"'],
    ['ES-MAD', '"ES-MD"'],
    ['DE_BY', '"DE-BY"'],
    ['Scotland', '"GB-SCT"'],
    ['UK-ENG', '"GB-ENG"'],
    ['../index', 'no holidays'],
    ['', 'ISO 3166'],
  ]) {
    await assert.rejects(holidayDays(given), failure('invalid-option', ...near));
  }
});

test('bad calendar options are refused by name', async () => {
  const table = tableOf('2024-01-01', 60, DAY);
  for (const [options, mention] of [
    [{ holidays: 7 }, '`holidays`'],
    [{ holidays: [{ time: '2024-01-01', name: 'Sale' }] }, '`holidays[0].time`'],
    [{ holidays: ['US', { time: 0 }] }, '`holidays[1].name`'],
    [{ holidays: ['US', 'ZZ'] }, '"ZZ"'],
    [{ timeZone: 'Europe/Atlantis' }, '`timeZone`'],
  ]) {
    await assert.rejects(fit(table, { horizon: 2, ...options }), failure('invalid-option', mention));
  }
});

test('dates beyond the data get a note', async () => {
  const codes = async (first) =>
    (await forecast(tableOf(first, 60, DAY), { horizon: 9, holidays: 'US', ...QUICK })).notes.map(({ code }) => code);
  assert.ok((await codes('1989-12-01')).includes('holidays-range'));
  assert.ok((await codes('2050-10-30')).includes('holidays-range'));
  assert.ok(!(await codes('2050-09-01')).includes('holidays-range'));
});

test('only the country asked for is loaded, and a saved model needs none', async (t) => {
  const [assets, assetsUrl] = [`${ROOT}pkg/dist/assets`, scratchFolder({})];
  mkdirSync(join(assetsUrl, 'holidays'));
  for (const name of ['core.wasm', 'node-worker.mjs']) cpSync(join(assets, name), join(assetsUrl, name));

  const off = new Set((await holidayDays('US')).map(({ time }) => time));
  const table = tableOf('2023-01-01', 325, DAY, (time) => new Date(time).getUTCDay() % 6 !== 0 && !off.has(time));
  const holidays = ['US', { time: Date.UTC(2023, 10, 24), name: 'Sale' }];
  const options = { horizon: 3, holidays, timeZone: 'America/New_York', ...QUICK };
  const saved = await (await fit(table, options)).save();

  configure({ assetsUrl });
  t.after(() => configure());
  const model = await loadModel(saved);
  assert.deepEqual([model.info.holidays, model.info.timeZone], [holidays, 'America/New_York']);
  const { time } = await model.forecast(table);
  assert.deepEqual(Array.from(time, dateOf), ['2023-11-22', '2023-11-24', '2023-11-27']);

  await assert.rejects(futureTimes(table, options), failure('load-failed', 'US.json'));
  cpSync(join(assets, 'holidays/US.json'), join(assetsUrl, 'holidays/US.json'));
  assert.deepEqual(await futureTimes(table, options), time);
});

test("results name the table's zone, and the CSV has its local times", async () => {
  const table = { ...tableOf('2024-10-20', 7 * 24 - 1, HOUR), timeZone: 'Europe/Berlin' };
  const options = { horizon: 4, ...QUICK };
  const result = await forecast(splitFuture(table, []).history, options);
  const [header, ...rows] = result.toCsv().trim().split('\n');
  assert.equal(header, 'time,series,mean,p05,p25,median,p75,p95,time_zone');
  assert.deepEqual(
    rows.map((row) => row.replace(/,.*,/, ' ')),
    ['01', '02', '02', '03'].map((hour) => `2024-10-27 ${hour}:00:00 Europe/Berlin`),
  );
  assert.equal((await backtest(table, { ...options, windows: 1 })).windows[0].timeZone, 'Europe/Berlin');
  assert.equal((await detectAnomalies(table, { ...options, timeZone: 'Asia/Tokyo' })).timeZone, 'Asia/Tokyo');
  assert.equal((await forecast({ ...table, timeZone: undefined }, options)).timeZone, undefined);
});

test("the host's rules reach the engine, for offsets of any sign and size", async () => {
  for (const [timeZone, first, next] of [
    ['America/St_Johns', '2024-02-10T03:30Z', '2024-03-11T02:30Z'],
    ['Australia/Lord_Howe', '2024-09-06T13:30Z', '2024-10-06T13:00Z'],
    ['Europe/London', '2024-03-02T09:00Z', '2024-04-01T08:00Z'],
  ]) {
    const time = await futureTimes(tableOf(first, 28, DAY), { horizon: 3, timeZone });
    assert.equal(time[2], Date.parse(next), timeZone);
  }
});

test('days that most of a country keeps are offered to all of it, but not to a region that lacks them', async () => {
  for (const [code, date, names] of [
    ['BR', '2025-03-04', ['Carnival']],
    ['BR-SP', '2025-03-04', ['Carnival']],
    ['CA', '2025-10-13', ['Thanksgiving Day']],
    ['CH', '2025-04-21', ['Easter Monday']],
    ['GB-SCT', '2025-04-21', []],
    ['CN', '2025-09-28', []],
  ]) {
    assert.deepEqual(namesOn(await holidayDays(code), date), names, code);
  }
});

test('a weekend day that is worked by decree is forecast as a working day', async () => {
  const worked = `2023-01-28 2023-01-29 2023-04-23 2023-05-06 2023-06-25 2023-10-07 2023-10-08 2024-02-04 2024-02-18
    2024-04-07 2024-04-28 2024-05-11 2024-09-14 2024-09-29 2024-10-12 2025-01-26 2025-02-08 2025-04-27`.split(/\s+/);
  const off = new Set((await holidayDays('CN')).map(({ time }) => time));
  const isWorked = (time) => worked.includes(dateOf(time)) || (new Date(time).getUTCDay() % 6 !== 0 && !off.has(time));
  const { time } = tableOf('2023-01-01', 998, DAY);
  const values = time.map((day, row) => (isWorked(day) ? 1000 : 200) * (1 + (((row * row) % 11) - 5) / 200));
  const table = { time, columns: [{ name: 'trips', values }] };
  const model = await fit(table, { horizon: 7, holidays: 'CN' });
  assert.deepEqual(model.info.holidays, ['CN']);
  const result = await model.forecast(table);
  const on = (date) => result.quantile(0.5, 'trips')[result.time.indexOf(Date.parse(date))];
  assert.ok(Math.abs(on('2025-09-28') - 1000) < 150 && Math.abs(on('2025-09-27') - 200) < 30, `${on('2025-09-28')}`);
});
