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
