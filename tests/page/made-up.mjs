// Small made-up files of the kinds that planners bring, each with its true values.
const [HOUR, DAY] = [3_600_000, 86_400_000];

export const isoDate = (time) => new Date(time).toISOString().slice(0, 10);
export const csv = (rows) => `${rows.join('\n')}\n`;

export function daysBetween(first, last) {
  const start = Date.parse(first);
  return Array.from({ length: (Date.parse(last) - start) / DAY + 1 }, (_, day) => start + day * DAY);
}

/** Seeded numbers from -1 to 1. */
function noiseSource(state = 1) {
  return () => (state = (state * 48_271) % 2_147_483_647) / 2 ** 30 - 1;
}

const SPANISH_HOLIDAYS = ['01-01', '01-06', '05-01', '08-15', '10-12', '11-01', '12-06', '12-08', '12-25'];

/** Trips on a day, as a share of a working day's. */
export function tripShare(time) {
  if (SPANISH_HOLIDAYS.includes(isoDate(time).slice(5))) return 0.3;
  return [0.6, 1, 1, 1, 1, 1, 0.7][new Date(time).getUTCDay()];
}

/** Two kinds of transport and their total, up to 15 December 2024. */
export function transport() {
  const noise = noiseSource();
  const rows = daysBetween('2023-01-01', '2024-12-15').map((time) => {
    const shared = 0.04 * noise();
    const [metro, bus] = [2000, 1000].map((level) =>
      Math.round(level * tripShare(time) * (1 + shared + 0.02 * noise())),
    );
    return [isoDate(time), metro, bus, metro + bus];
  });
  return { rows, text: csv([['date', 'metro', 'bus', 'total'], ...rows]) };
}

/** A row for each order, over eight weeks. */
export function orders() {
  const noise = noiseSource();
  const prices = { coffee: 3.2, tea: 2.5, cake: 4 };
  const rows = daysBetween('2024-01-01', '2024-02-25').flatMap((day) =>
    Array.from({ length: 12 }, (_, slot) => {
      const product = Object.keys(prices)[(slot + Math.round(noise()) + 3) % 3];
      const quantity = 2 + Math.round(noise());
      const time = day + (8 + 0.8 * slot + 0.3 * noise()) * HOUR;
      return [
        new Date(time).toISOString().slice(0, 19).replace('T', ' '),
        product,
        quantity,
        (quantity * prices[product]).toFixed(2),
      ];
    }),
  );
  const numbered = rows.map((row, at) => [10_001 + at, ...row]);
  return { rows, text: csv([['order id', 'created at', 'product', 'quantity', 'amount'], ...numbered]) };
}

export const ITEMS = { kettle: 40, toaster: 100, blender: 200 };

/** A long table in which a 10% price cut lifts an item's sales by 23%. It ends at full price. */
export function itemSales() {
  const noise = noiseSource();
  const rows = Object.entries(ITEMS).flatMap(([item, level], index) =>
    daysBetween('2024-01-01', '2024-06-30').map((time, day) => {
      const share = day < 165 && (day + 5 * index) % 17 < 4 ? [0.8, 0.9][Math.floor(day / 17) % 2] : 1;
      const sales = Math.round((level / share ** 2) * (1 + 0.1 * noise()));
      return [item, isoDate(time), sales, (share * (20 + 10 * index)).toFixed(2)];
    }),
  );
  return csv([['item', 'date', 'sales', 'price'], ...rows]);
}

const melbourneHour = new Intl.DateTimeFormat('en-GB', { timeZone: 'Australia/Melbourne', hour: 'numeric' });

/** Higher in Melbourne's office hours, and by 20 for each degree. */
export const demandAt = (hour, temperature) => 1000 + (hour >= 9 && hour < 17 ? 400 : 0) + 20 * temperature;

/** Hourly rows stamped in UTC without saying so, across a clock change, up to midnight on 13 October in Melbourne. */
export function electricity() {
  const noise = noiseSource();
  let temperature = 18;
  const rows = Array.from({ length: 35 * 24 }, (_, row) => {
    const time = Date.UTC(2024, 9, 12, 13) - (35 * 24 - row) * HOUR;
    temperature += 0.1 * (18 - temperature) + 3 * noise();
    const demand = demandAt(Number(melbourneHour.format(time)), temperature) + 10 * noise();
    return [new Date(time).toISOString().slice(0, 19), demand.toFixed(1), temperature.toFixed(1)];
  });
  return csv([['date', 'demand', 'temperature'], ...rows]);
}

/** Four years of months. Part n sells about 5n, but the two largest were dropped after a year. */
export function spareParts(count = 60) {
  const noise = noiseSource();
  const parts = Array.from({ length: count }, (_, part) => part + 1);
  const rows = Array.from({ length: 48 }, (_, month) => [
    isoDate(Date.UTC(2020, month)),
    ...parts.map((part) => (part > count - 2 && month >= 12 ? '' : Math.round(5 * part * (1 + 0.05 * noise())))),
  ]);
  return csv([['month', ...parts.map((part) => `part ${part}`)], ...rows]);
}

const weekly = (time) => [0.7, 0.9, 0.95, 1, 1.05, 1.15, 1.25][new Date(time).getUTCDay()];

/** Daily rows of a date and, for each level, sales around it. */
export function dailySales(first, last, levels) {
  const noise = noiseSource(3);
  return daysBetween(first, last).map((time) => [
    isoDate(time),
    ...levels.map((level) => Math.round(level * weekly(time) * (1 + 0.1 * noise()) + 0.9 + noise())),
  ]);
}

/** A row for each receipt, up to 17 November 2026. */
export function till() {
  const noise = noiseSource(5);
  const rows = daysBetween('2026-06-01', '2026-11-17').flatMap((time) =>
    Array.from({ length: 5 + Math.round(2 * noise()) }, () => [
      isoDate(time),
      [3.8, 4.5, 7, 9.5][Math.floor(2 + 2 * noise())],
    ]),
  );
  return {
    rows,
    text: csv([['Date', 'Receipt', 'Sales'], ...rows.map(([date, paid], at) => [date, `R-${at + 1}`, paid])]),
  };
}

/** Each of six products sells on about one day in eight, for about 200. The last two sales are of shelves. */
export function quietShop() {
  const noise = noiseSource(9);
  const rows = daysBetween('2025-01-01', '2025-07-12').flatMap((time) =>
    ['Shelf', 'Mirror', 'Rug', 'Sofa', 'Bench', 'Table'].flatMap((product) =>
      noise() > 0.75 ? [[isoDate(time), product, Math.round(200 + 80 * noise())]] : [],
    ),
  );
  return csv([['date', 'product', 'amount'], ...rows, ['2025-07-13', 'Shelf', 136], ['2025-07-13', 'Shelf', 100]]);
}

/** Three weeks of hours. `change` is given each value and its row, and the outage is in `OUTAGE`'s rows. */
export function requests(change) {
  const noise = noiseSource(11);
  const rows = Array.from({ length: 21 * 24 }, (_, row) => {
    const value = (1000 - 400 * Math.cos((2 * Math.PI * (row - 2)) / 24)) * (1 + 0.05 * noise());
    const changed = change(value, row);
    return [
      new Date(Date.UTC(2024, 2, 1) + row * HOUR).toISOString().slice(0, 16),
      Number.isNaN(changed) ? '' : Math.round(changed),
    ];
  });
  return csv([['time', 'api (req)'], ...rows]);
}

/** 19 March, from 10:00 to 15:00. */
export const OUTAGE = { first: 18 * 24 + 10, last: 18 * 24 + 15 };

export function randomWalk() {
  const noise = noiseSource(13);
  let price = 100;
  return csv([
    ['date', 'price'],
    ...daysBetween('2023-01-01', '2024-05-14').map((time) => [isoDate(time), (price += noise()).toFixed(2)]),
  ]);
}

/** Sales are 600 over the price, up to 25 September 2025. The price is planned at 6 for five more days. */
export function plannedPrices() {
  const noise = noiseSource(17);
  const rows = daysBetween('2025-03-01', '2025-09-30').map((time, day) => {
    const price = day < 200 && day % 13 < 4 ? [3, 4, 5][Math.floor(day / 13) % 3] : 6;
    return [isoDate(time), time > Date.UTC(2025, 8, 25) ? '' : Math.round((600 / price) * (1 + 0.05 * noise())), price];
  });
  return csv([['date', 'sales', 'price'], ...rows]);
}

export const STORES = { Leeds: 'North', York: 'North', Bath: 'South' };

/**
 * A chain's orders from September 2023, in which each store takes about 120 a day for each product. From February 2024
 * Bath takes half as much again, and Leeds sells jam too.
 */
export function chainOrders(last) {
  const noise = noiseSource(19);
  const rows = daysBetween('2023-09-01', last).flatMap((time) => {
    const isLater = time >= Date.UTC(2024, 1);
    return Object.entries(STORES).flatMap(([store, region]) =>
      ['tea', 'rice', ...(isLater && store === 'Leeds' ? ['jam'] : [])].flatMap((product) =>
        Array.from({ length: 3 + Math.round(noise()) }).map((_, __, { length }) => {
          const amount = (120 / length) * (isLater && store === 'Bath' ? 1.5 : 1) * (1 + 0.3 * noise());
          return [isoDate(time), store, region, product, Number(amount.toFixed(2))];
        }),
      ),
    );
  });
  const numbered = rows.map((row, at) => [`A-${at + 1}`, ...row]);
  return { rows, text: csv([['order', 'date', 'store', 'region', 'product', 'amount'], ...numbered]) };
}
