// Ticks on a wall clock. uPlot's own go through the machine's zone, and slip where its clocks change.
import { dateWriter } from './format.js';
import { DAY } from './scene.js';

const [SECOND, MINUTE, HOUR, MONTH, YEAR] = [1000, 60_000, 3_600_000, 30 * DAY, 360 * DAY];
const FIRST_MONDAY = 4 * DAY;

const multiples = (unit: number, counts: number[]) => counts.map((count) => count * unit);

export const INDEX_STEPS = Array.from({ length: 16 }, (_, power) => multiples(10 ** power, [1, 2, 5])).flat();

export const TIME_STEPS = [
  ...INDEX_STEPS.filter((step) => step < SECOND),
  ...multiples(SECOND, [1, 2, 5, 15, 30]),
  ...multiples(MINUTE, [1, 2, 5, 15, 30]),
  ...multiples(HOUR, [1, 2, 3, 6, 12]),
  ...multiples(DAY, [1, 2, 7, 14]),
  ...multiples(MONTH, [1, 2, 3, 6]),
  ...multiples(YEAR, INDEX_STEPS.slice(0, 13)),
];

/** The least distance between ticks that makes sense for a frequency. */
export function finestStep(frequency = ''): number {
  if (/^P\d+Y$/.test(frequency)) return YEAR;
  if (/^P\d+M$/.test(frequency)) return MONTH;
  return /^P\d+[DW]$|^business-day$/.test(frequency) ? DAY : 1;
}

export function timeTicks(from: number, to: number, step: number, isIndex: boolean): number[] {
  const ticks: number[] = [];
  if (isIndex || step < MONTH) {
    const origin = isIndex ? 0 : FIRST_MONDAY;
    for (let tick = origin + Math.ceil((from - origin) / step) * step; tick <= to; tick += step) ticks.push(tick);
    return ticks;
  }
  const months = step / MONTH;
  const startOf = (month: number) => new Date(0).setUTCFullYear(0, month);
  const first = Math.floor((new Date(from).getUTCFullYear() * 12) / months) * months;
  for (let month = first; startOf(month) <= to; month += months) ticks.push(startOf(month));
  return ticks.filter((tick) => tick >= from);
}

/** Each tick's label, and under it the larger unit wherever that changes. */
export function timeLabels(ticks: number[], step: number): string[] {
  const year = { year: 'numeric' } as const;
  const day = { month: 'short', day: 'numeric' } as const;
  if (step >= YEAR) return ticks.map(dateWriter(year));
  const clock: Intl.DateTimeFormatOptions = {
    hour: '2-digit',
    minute: '2-digit',
    hourCycle: 'h23',
    ...(step < MINUTE && { second: '2-digit' }),
    ...(step < SECOND && { fractionalSecondDigits: 3 }),
  };
  const upper = ticks.map(dateWriter(step >= MONTH ? { month: 'short' } : step >= DAY ? day : clock));
  const lower = ticks.map(dateWriter(step >= DAY ? year : day));
  return upper.map((label, index) => (lower[index] === lower[index - 1] ? label : `${label}\n${lower[index]}`));
}
