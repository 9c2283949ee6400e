// Numbers and times in the reader's locale. Times are in the scene's zone, never in the machine's.
import { type Bounds, DAY, holidayAt, type Scene } from './scene.js';

export function dateWriter(parts: Intl.DateTimeFormatOptions, timeZone = 'UTC'): (time: number) => string {
  const format = new Intl.DateTimeFormat(undefined, { ...parts, timeZone });
  return (time) => format.format(time);
}

/** Writes times with no more detail than the scene's need. */
export function timeWriter(scene: Scene): (time: number) => string {
  const { time, frequency = '', timeZone } = scene;
  if (frequency === 'index') return (step) => `Step ${step}`;
  if (/^P\d+Y$/.test(frequency)) return dateWriter({ year: 'numeric' });
  if (/^P\d+M$/.test(frequency)) return dateWriter({ year: 'numeric', month: 'short' });
  const finerThan = (unit: number) => time.some((moment) => moment % unit !== 0);
  const write = dateWriter(
    {
      weekday: 'short',
      year: 'numeric',
      month: 'short',
      day: 'numeric',
      ...((timeZone !== undefined || finerThan(DAY)) && { hour: '2-digit', minute: '2-digit', hourCycle: 'h23' }),
      ...(finerThan(60_000) && { second: '2-digit' }),
      ...(finerThan(1000) && { fractionalSecondDigits: 3 }),
    },
    timeZone,
  );
  return (moment) => [write(moment), holidayAt(scene, moment)].filter(Boolean).join(' · ');
}

/** The decimal places that show a difference of `size` to `digits` significant digits. */
function decimalsFor(size: number, digits: number): number {
  return size > 0 ? Math.min(20, Math.max(0, digits - 1 - Math.floor(Math.log10(size)))) : 2;
}

/** Writes values finely enough to tell apart those between two bounds. */
export function valueWriter([low, high]: Bounds): (value: number) => string {
  const format = new Intl.NumberFormat(undefined, {
    maximumFractionDigits: decimalsFor(high - low || Math.abs(high), 4),
  });
  return (value) => format.format(value);
}

export function valueLabels(ticks: number[], step: number): string[] {
  const options: Intl.NumberFormatOptions =
    step >= 1e5
      ? { notation: 'compact', maximumSignificantDigits: 12 }
      : { maximumFractionDigits: decimalsFor(step, 2) };
  const format = new Intl.NumberFormat(undefined, options);
  // Adding zero turns a negative zero into a plain one.
  return ticks.map((tick) => format.format(tick + 0));
}
