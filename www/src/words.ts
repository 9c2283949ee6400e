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

export const whole = (value: number) => Math.round(value).toLocaleString();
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

export function quoted(names: string[]): string {
  const shown = names.slice(0, 3).map((name) => `“${name}”`);
  return new Intl.ListFormat('en-GB').format(names.length > 3 ? [...shown, `${whole(names.length - 3)} more`] : shown);
}

/** One row's step, such as 30 of `minute`. */
export function stepOf(frequency: string): { size: number; unit: string } {
  if (frequency === 'business-day') return { size: 1, unit: 'business day' };
  if (frequency === 'P3M') return { size: 1, unit: 'quarter' };
  const [, clock = '', size = '1', letter = ''] = /^P(T?)([\d.]+)([A-Z])$/.exec(frequency) ?? [];
  return { size: Number(size), unit: UNITS[clock + letter] ?? 'step' };
}

/** What to call one row: `month`, or `30-minute step`. */
export function stepName(frequency: string): string {
  const { size, unit } = stepOf(frequency);
  return size === 1 ? unit : `${size}-${unit} step`;
}

export const span = (steps: number, frequency: string) => count(steps, stepName(frequency));

export function every(frequency: string): string {
  const { size, unit } = stepOf(frequency);
  if (frequency === 'index') return 'Numbered, no dates';
  return size === 1 ? `Every ${unit}` : `Every ${size} ${unit}s`;
}

export function moment(time: number, frequency: string): string {
  const { unit } = stepOf(frequency);
  if (frequency === 'index') return `step ${time}`;
  const style: Intl.DateTimeFormatOptions =
    unit === 'year'
      ? { year: 'numeric' }
      : unit === 'month' || unit === 'quarter'
        ? { year: 'numeric', month: 'short' }
        : frequency.startsWith('PT')
          ? { dateStyle: 'medium', timeStyle: unit === 'second' ? 'medium' : 'short', hourCycle: 'h23' }
          : { dateStyle: 'medium' };
  return new Date(time).toLocaleString(undefined, { ...style, timeZone: 'UTC' });
}

export function period(from: number, to: number, frequency: string): string {
  return from === to ? moment(from, frequency) : `${moment(from, frequency)} to ${moment(to, frequency)}`;
}

export function duration(seconds: number): string {
  if (seconds < 55) return count(seconds < 10 ? Math.max(1, Math.ceil(seconds)) : Math.ceil(seconds / 5) * 5, 'second');
  return seconds < 5400 ? count(Math.round(seconds / 60), 'minute') : count(Math.round(seconds / 3600), 'hour');
}
