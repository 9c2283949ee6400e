// Small real tables, from the vega-datasets package.
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { ROOT } from './folders.mjs';

function records(name) {
  const text = readFileSync(`${ROOT}node_modules/vega-datasets/data/${name}`, 'utf8');
  return name.endsWith('.json') ? JSON.parse(text) : Papa.parse(text, { header: true, skipEmptyLines: true }).data;
}

/** Sums cells of [time, series, value] into a table, with zero where there is none. */
function tableOf(cells, time = [...new Set(cells.map(([at]) => at))].sort((a, b) => a - b)) {
  const rows = new Map(time.map((at, row) => [at, row]));
  const columns = new Map(cells.map(([, name]) => [name, { name }]));
  for (const [at, name, value] of cells)
    (columns.get(name).values ??= time.map(() => 0))[rows.get(at)] += Number(value);
  return { time, columns: [...columns.values()] };
}

const wide = (rows, timeOf, names) =>
  tableOf(rows.flatMap((row, index) => names.map((name) => [timeOf(row, index), name, row[name]])));

const weatherIn = (city) =>
  wide(
    records('weather.csv').filter(({ location }) => location === city),
    ({ date }) => Date.parse(date),
    ['precipitation', 'temp_max', 'temp_min', 'wind'],
  );

function hourlyFlights() {
  const hourOf = ({ date }) => Date.parse(`${date.slice(0, 13)}:00 UTC`);
  const cells = records('flights-20k.json').map((row) => [hourOf(row), row.distance < 600 ? 'short' : 'long', 1]);
  return tableOf(
    cells,
    Array.from({ length: 90 * 24 }, (_, hour) => Date.UTC(2001, 0, 1, hour)),
  );
}

export const REAL_TABLES = {
  'carbon dioxide by month': () =>
    wide(
      records('co2-concentration.csv').filter((row) => row.Date >= '1985'),
      (row) => Date.parse(row.Date),
      ['CO2'],
    ),
  'global temperature by year': () => wide(records('global-temp.csv'), ({ year }) => Date.UTC(year, 0), ['temp']),
  "Seattle's weather by day": () => weatherIn('Seattle'),
  "New York's weather by day": () => weatherIn('New York'),
  'the S&P 500 by trading day': () =>
    wide(
      records('sp500-2000.csv').filter(({ date }) => date >= '2015' && date < '2020'),
      (_, index) => index,
      ['close', 'volume'],
    ),
  'share prices by month': () =>
    tableOf(
      records('stocks.csv')
        .filter(({ symbol }) => symbol !== 'GOOG')
        .map(({ symbol, date, price }) => [Date.parse(`${date} UTC`), symbol, price]),
    ),
  'employment by month': () =>
    wide(records('us-employment.csv'), ({ month }) => Date.parse(month), [
      'construction',
      'manufacturing',
      'retail_trade',
      'financial_activities',
      'education_and_health_services',
      'leisure_and_hospitality',
    ]),
  'unemployment by month, before 2008': () =>
    tableOf(
      records('unemployment-across-industries.json')
        .filter(({ year }) => year < 2008)
        .map(({ series, year, month, count }) => [Date.UTC(year, month - 1), series, count]),
    ),
  'flights by hour': hourlyFlights,
  'bird strikes by month': () =>
    tableOf(
      records('birdstrikes.csv')
        .filter((row) => row['Flight Date'] < '2002')
        .map((row) => [Date.parse(row['Flight Date'].slice(0, 7)), row['Time of day'], 1]),
    ),
};
