// The samples: a made-up one that shows off holidays, a driver and a total, and the real ones that the build adds.
import { DAY } from '../../words.js';
import type { Source } from '../inputs.js';

const [FIRST_DAY, LAST_SALES, LAST_PLAN] = [Date.UTC(2022, 0, 1), Date.UTC(2024, 10, 19), Date.UTC(2024, 11, 31)];

/** Each shop's usual sales, their factors from Sunday on, and its factor on a day off. */
const SHOPS = [
  { name: 'Downtown', level: 520, week: [0.6, 1, 1.05, 1.08, 1.1, 1.2, 0.85], dayOff: 0.45 },
  { name: 'Harbour', level: 340, week: [1.35, 0.8, 0.8, 0.85, 0.9, 1.1, 1.45], dayOff: 1.3 },
  { name: 'Station', level: 430, week: [0.55, 1.15, 1.15, 1.15, 1.15, 1.1, 0.65], dayOff: 0.4 },
];

function holidayOn(date: Date): 'feast' | 'day off' | undefined {
  const [month, day, weekday] = [date.getUTCMonth() + 1, date.getUTCDate(), date.getUTCDay()];
  const isThanksgiving = month === 11 && weekday === 4 && day >= 22 && day <= 28;
  if (isThanksgiving || (month === 12 && day === 25)) return 'feast';
  const isLongWeekend = weekday === 1 && ((month === 5 && day >= 25) || (month === 9 && day <= 7));
  return isLongWeekend || (month === 1 && day === 1) || (month === 7 && day === 4) ? 'day off' : undefined;
}

function shopRows(): (string | number)[][] {
  let state = 7;
  const uniform = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const normal = () => 2 * (uniform() + uniform() + uniform()) - 3;
  let promotionLeft = 0;
  return Array.from({ length: (LAST_PLAN - FIRST_DAY) / DAY + 1 }, (_, row) => {
    const date = new Date(FIRST_DAY + row * DAY);
    const starts = +date > LAST_SALES ? date.getUTCMonth() === 11 && date.getUTCDate() % 14 === 5 : uniform() < 0.05;
    promotionLeft = starts ? 3 : Math.max(0, promotionLeft - 1);
    const [promotion, holiday, weather] = [Number(promotionLeft > 0), holidayOn(date), normal()];
    const shared = (1 + row / 9000) * (1 - 0.1 * Math.cos((2 * Math.PI * row) / 365.25)) * (1 + 0.25 * promotion);
    const sales = SHOPS.map(({ level, week, dayOff }) => {
      const calendar = holiday === 'feast' ? 0.2 : holiday ? dayOff : week[date.getUTCDay()]!;
      return Math.round(level * calendar * shared * (1 + 0.05 * weather + 0.025 * normal()));
    });
    const cells = [...sales, sales.reduce((sum, sold) => sum + sold)];
    return [date.toISOString().slice(0, 10), ...cells.map((cell) => (+date > LAST_SALES ? '' : cell)), promotion];
  });
}

export function shopSample(): Source & { description: string; preview: number[] } {
  const rows = shopRows();
  const header = ['Date', ...SHOPS.map(({ name }) => name), 'All cafés', 'Promotion'];
  return {
    name: 'Three cafés',
    description: 'Holidays, promotions and a total',
    credit: 'made up for this page',
    contents: [header, ...rows].join('\n'),
    preview: rows.slice(690, 750).map((row) => Number(row[1])),
    sample: { holidays: 'US', roles: [['Promotion', 'covariate']] },
  };
}

export const allSamples = (): ReturnType<typeof shopSample>[] => [
  shopSample(),
  ...SAMPLES.map(({ title, csv, read = {}, ...about }) => ({ ...about, name: title, contents: csv, sample: { read } })),
];
