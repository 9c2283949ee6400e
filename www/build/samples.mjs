// The sample data: works of the US government, in the public domain, from the vega-datasets package.
import { read } from './shared.mjs';

const dataset = (name) => read(`../node_modules/vega-datasets/data/${name}`, 'utf8');

/** Keeps some columns of a plain CSV, under friendlier names. */
async function pick(name, titles) {
  const [header, ...rows] = (await dataset(name))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return [Object.values(titles), ...rows.map((row) => Object.keys(titles).map((key) => row[header.indexOf(key)]))];
}

async function unemployment() {
  const records = JSON.parse(await dataset('unemployment-across-industries.json'));
  const monthOf = ({ date }) => date.slice(0, 10);
  const months = [...new Set(records.map(monthOf))];
  const industries = [...new Set(records.map(({ series }) => series))];
  const row = (month) =>
    industries.map(
      (industry) => records.find((record) => record.series === industry && monthOf(record) === month).count,
    );
  return [['Month', ...industries], ...months.map((month) => [month, ...row(month)])];
}

const weather = () =>
  pick('seattle-weather.csv', {
    date: 'Date',
    temp_max: 'Daily high (°C)',
    temp_min: 'Daily low (°C)',
    precipitation: 'Rain (mm)',
    wind: 'Wind (m/s)',
  });

// Sectors that do not overlap, so that their total means something.
const employment = () =>
  pick('us-employment.csv', {
    month: 'Month',
    construction: 'Construction',
    manufacturing: 'Manufacturing',
    mining_and_logging: 'Mining and logging',
    trade_transportation_utilties: 'Trade and transport',
    information: 'Information',
    financial_activities: 'Finance',
    professional_and_business_services: 'Business services',
    education_and_health_services: 'Education and health',
    leisure_and_hospitality: 'Leisure and hospitality',
    other_services: 'Other services',
    government: 'Government',
  });

/** `more` has the values' unit and the read options, where the columns' names do not tell them. */
function sample(title, description, credit, rows, more = {}) {
  const preview = rows
    .slice(1)
    .filter((_, row) => row % Math.ceil(rows.length / 130) === 0)
    .map((row) => Number(row[1]));
  return { title, description, credit, preview, ...more, csv: rows.map((row) => row.join(',')).join('\n') };
}

const headcounts = (unit) => ({ unit, read: { aggregate: 'mean' } });

export const samples = async () => [
  sample('Seattle weather', 'Daily temperature, rain and wind', 'NOAA', await weather()),
  sample(
    'US jobs by sector',
    'Thousands employed, monthly',
    'US Bureau of Labor Statistics',
    await employment(),
    headcounts('thousand jobs'),
  ),
  sample(
    'US unemployment',
    'Thousands by industry, monthly',
    'US Bureau of Labor Statistics',
    await unemployment(),
    headcounts('thousand people'),
  ),
];
