// Numbers, times and frequencies as a person would say them.

const UNITS: Record<string, string> = {
  Y: 'year',
  M: 'month',
  W: 'week',
  D: 'day',
  TH: 'hour',
  TM: 'minute',
  TS: 'second',
};

const SECONDS: Record<string, number> = { second: 1, minute: 60, hour: 3600, day: 86_400, week: 604_800 };
export const DAY = 86_400_000;

/** What decides how a time is written. Tables, selections and forecasts all have it. */
export interface Clock {
  frequency: string;
  timeZone?: string | undefined;
}

export const hasTimesOfDay = ({ frequency }: Clock) => frequency.startsWith('PT');

export const whole = (value: number) => Math.round(value).toLocaleString();
export const exactly = (value: number) => value.toLocaleString(undefined, { maximumFractionDigits: 20 });
export const count = (amount: number, one: string, many = `${one}s`) => `${whole(amount)} ${amount === 1 ? one : many}`;
export const percent = (share: number) => (Number.isFinite(share) ? `${Math.round(share * 100)}%` : '–');
export const score = (value: number) =>
  Number.isFinite(value)
    ? value.toLocaleString(undefined, { minimumSignificantDigits: 3, maximumSignificantDigits: 3 })
    : '–';

/** Rounded so that a difference of `spread` shows in two or three digits. */
export function amount(value: number, spread: number): string {
  const places = 1 - Math.floor(Math.log10(spread || Math.abs(value) || 1));
  return value
    .toLocaleString(undefined, { maximumFractionDigits: Math.min(20, Math.max(0, places)) })
    .replace(/^-(?=0$)/, '');
}

/** As `amount`, with zeros for the whole digits that `spread` makes meaningless. */
export function estimate(value: number, spread: number): string {
  const unit = 10 ** (Math.floor(Math.log10(spread)) - 2);
  return amount(unit > 1 ? Math.round(value / unit) * unit : value, spread);
}

/** A currency sign goes before the number, and any other unit after it. */
export function withUnit(number: string, unit: string | undefined): string {
  if (!unit) return number;
  if (/^\p{Sc}$/u.test(unit)) return number.replace(/^[+-]?/, (sign) => sign + unit);
  return `${number}${unit === '%' ? '' : ' '}${unit}`;
}

export const signed = (number: string) => (/^[-−]/.test(number) || !/[1-9]/.test(number) ? number : `+${number}`);

/** A change as a share, with its sign. */
export const growth = (share: number) =>
  Number.isFinite(share)
    ? share.toLocaleString(undefined, {
        style: 'percent',
        signDisplay: 'exceptZero',
        maximumFractionDigits: Math.abs(share) < 0.1 ? 1 : 0,
      })
    : '–';

export const capitalised = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);
export const listed = (items: string[]) => new Intl.ListFormat('en-GB').format(items);

export function quoted(names: string[], most = 3): string {
  const shown = names.slice(0, most).map((name) => `“${name}”`);
  return listed(names.length > most ? [...shown, `${whole(names.length - most)} more`] : shown);
}

/** One row's step, such as 30 of `minute`. */
export function stepOf(frequency: string): { size: number; unit: string } {
  if (frequency === 'business-day') return { size: 1, unit: 'business day' };
  if (frequency === 'P3M') return { size: 1, unit: 'quarter' };
  const [, clock = '', size = '1', letter = ''] = /^P(T?)([\d.]+)([A-Z])$/.exec(frequency) ?? [];
  return { size: Number(size), unit: UNITS[clock + letter] ?? 'step' };
}

/** A step's length in milliseconds, or NaN where it varies, as a month's does. */
export function stepLength(frequency: string): number {
  const { size, unit } = stepOf(frequency);
  return 1000 * size * (SECONDS[unit] ?? NaN);
}

/** With months of 30 days and years of 12 months. NaN for rows without dates. */
export function roughLength(frequency: string): number {
  const { size, unit } = stepOf(frequency);
  const days = { 'business day': 1, month: 30, quarter: 90, year: 360 }[unit];
  return days ? size * days * DAY : stepLength(frequency);
}

/** What to call one row: `month`, or `30-minute step`. */
export function stepName(frequency: string): string {
  const { size, unit } = stepOf(frequency);
  return size === 1 ? unit : `${size}-${unit} step`;
}

/** A number of rows as a length of time: 68 half hours are `34 hours`. */
export function span(steps: number, frequency: string): string {
  const { size, unit } = stepOf(frequency);
  if (!frequency.startsWith('PT')) return count(steps * size, unit);
  const seconds = (steps * stepLength(frequency)) / 1000;
  const reaches = (larger: string, least: number) => seconds >= least * SECONDS[larger]!;
  const inDays = reaches('day', unit === 'hour' ? 3 : 2) && seconds % SECONDS.day! === 0;
  const best = inDays ? 'day' : (['hour', 'minute'].find((larger) => reaches(larger, 1)) ?? 'second');
  const length = (seconds / SECONDS[best]!).toLocaleString(undefined, { maximumFractionDigits: 2 });
  return `${length} ${best}${length === '1' ? '' : 's'}`;
}

type Steps = Clock & { time: Float64Array };

/** A forecast leaves out closed days and hours, so its steps may reach further than their number says. */
const skipsClosed = ({ time, frequency }: Steps) =>
  time.at(-1)! - time[0]! > (time.length - 0.5) * stepLength(frequency);

/** As `stepName`, for a forecast's steps. */
export const stepAhead = (of: Steps) => `${skipsClosed(of) ? 'open ' : ''}${stepName(of.frequency)}`;

/** As `span`, for some or all of a forecast's steps. */
export const spanAhead = (of: Steps, steps = of.time.length) =>
  skipsClosed(of) ? count(steps, stepAhead(of)) : span(steps, of.frequency);

export function every(frequency: string): string {
  const { size, unit } = stepOf(frequency);
  if (frequency === 'index') return 'Numbered, no dates';
  return size === 1 ? `Every ${unit}` : `Every ${size} ${unit}s`;
}

export function moment(time: number, clock: Clock): string {
  const { frequency, timeZone = 'UTC' } = clock;
  const { unit } = stepOf(frequency);
  if (frequency === 'index') return `step ${time}`;
  const style: Intl.DateTimeFormatOptions =
    unit === 'year'
      ? { year: 'numeric' }
      : unit === 'month' || unit === 'quarter'
        ? { year: 'numeric', month: 'short' }
        : hasTimesOfDay(clock)
          ? { dateStyle: 'medium', timeStyle: unit === 'second' ? 'medium' : 'short', hourCycle: 'h23' }
          : { dateStyle: 'medium' };
  return new Date(time).toLocaleString(undefined, { ...style, timeZone: hasTimesOfDay(clock) ? timeZone : 'UTC' });
}

/** As `moment`, without the time of day. */
export function date(time: number, clock: Clock): string {
  if (!hasTimesOfDay(clock)) return moment(time, clock);
  return new Date(time).toLocaleDateString(undefined, { dateStyle: 'medium', timeZone: clock.timeZone ?? 'UTC' });
}

export function period(from: number, to: number, clock: Clock): string {
  return from === to ? moment(from, clock) : `${moment(from, clock)} to ${moment(to, clock)}`;
}

export function duration(seconds: number): string {
  if (seconds < 55) return count(seconds < 10 ? Math.max(1, Math.ceil(seconds)) : Math.ceil(seconds / 5) * 5, 'second');
  return seconds < 5400 ? count(Math.round(seconds / 60), 'minute') : count(Math.round(seconds / 3600), 'hour');
}
