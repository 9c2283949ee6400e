// The made-up files that the examples in README.md and docs/ read.
const DAY = 86_400_000;
const dateOf = (time) => new Date(time).toISOString().slice(0, 10);
const csv = (header, rows) => [header, ...rows].map((row) => `${row}\n`).join('');

let state = 1;
/** From -1 to 1. */
function noise() {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return state / 2 ** 31 - 1;
}

/** `rowsOf` gets each date and its number, and gives that day's rows without their date. */
function daily(header, first, days, rowsOf) {
  const dates = Array.from({ length: days }, (_, day) => dateOf(Date.parse(first) + day * DAY));
  return csv(
    header,
    dates.flatMap((date, day) => rowsOf(day, date).map((row) => [date, ...row])),
  );
}

const sales = (plannedDays) =>
  daily('date,north,south,promotion', '2024-01-01', 200 + plannedDays, (day) => {
    const promotion = Number(day % 11 === 0);
    const sold = (level) => (day < 200 ? level + 3 * (day % 7) + 10 * promotion + ((day * day * level) % 5) : '');
    return [[sold(101), sold(62), promotion]];
  });

const FAIRS = ['2022-12-10', '2023-12-16', '2024-12-14'];

/** Ends on 5 December 2024. Christmas is quiet, a fair is busy, and three days in October 2024 are lost. */
const visits = daily('date,visits', '2022-01-01', 1070, (day, date) => {
  const quiet = /-12-2[56]$|2024-10-1[567]/.test(date);
  return [[Math.round((500 + 20 * (day % 7) + 15 * noise()) * (quiet ? 0.3 : FAIRS.includes(date) ? 1.6 : 1))]];
});

/** A price cut of a tenth sells about a quarter more. */
const items = daily('date,item,sales,price', '2024-01-01', 214, (day) =>
  ['tea', 'coffee', 'cocoa'].map((item, index) => {
    const share = day < 200 && (day + 5 * index) % 17 < 3 ? 0.85 : 1;
    const sold = Math.round((100 + 40 * index) * share ** -2 * (1 + 0.05 * noise()));
    return [item, day < 200 ? sold : '', (4 * share).toFixed(2)];
  }),
);

const regions = daily('date,north,south,total', '2024-01-01', 200, () => {
  const shared = 30 * noise();
  const [north, south] = [110, 85].map((level) => Math.round(level + shared + 5 * noise()));
  return [[north, south, north + south]];
});

const launch = daily('date,classic,new', '2024-01-01', 200, (day) => [
  [Math.round(200 + 20 * noise()), day < 180 ? 0 : Math.round(300 + 40 * noise())],
]);

const orders = csv(
  'order,time,product,amount',
  Array.from({ length: 1200 }, (_, order) => {
    const time = new Date(Date.UTC(2024, 0, 1) + ((order + 0.5 + 0.45 * noise()) * DAY) / 20);
    const written = time.toISOString().slice(0, 19).replace('T', ' ');
    return [10_001 + order, written, order % 3 ? 'tea' : 'coffee', (12 + 8 * noise()).toFixed(2)];
  }),
);

/** To 30 July 2024. Store 205 sells a fifth more in July, when jam goes on sale. */
const laterStores = daily('date,store,region,item,units', '2024-01-01', 212, (day) =>
  Object.entries({ '007': 'North', 102: 'North', 205: 'South' }).flatMap(([store, region]) => {
    const level = day >= 182 && store === '205' ? 120 : 100;
    return ['tea', 'rice', ...(day >= 182 ? ['jam'] : [])].map((item) => [
      store,
      region,
      item,
      Math.round(level + 10 * noise()),
    ]);
  }),
);

export const MANUAL_FILES = {
  'stores.csv': laterStores.slice(0, laterStores.indexOf('2024-07-01')),
  'stores-later.csv': laterStores,
  'sales.csv': sales(0),
  'planned.csv': sales(14),
  'assumed.csv': 'date,north\n2024-07-19,125\n2024-07-20,130\n',
  'events.csv': csv(
    'date,name',
    FAIRS.map((date) => [date, 'Fair']),
  ),
  'visits.csv': visits,
  'items.csv': items,
  'regions.csv': regions,
  'launch.csv': launch,
  'orders.csv': orders,
};
