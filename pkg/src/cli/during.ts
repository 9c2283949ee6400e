// A stretch of a forecast, as a flag names it: a year, a month, a day, or from one to another.
import type { Forecast } from 'scoregrad-wasm';
import { spanOf } from '../paths/times.js';
import { moved, stepOf } from '../resample/periods.js';
import { areDates, DAY, wallClock } from '../wall-clock.js';
import { dateOf, UsageError } from './values.js';

export interface Span {
  flag: string;
  text: string;
}

export function span(text: string, flag: string): Span {
  const ends = text.split('..');
  if (ends.length > 2 || !ends.every((end) => /^\d+$/.test(end) || !Number.isNaN(rangeOf(end)[0])))
    throw new UsageError(`--${flag} must be such as 2024, 2024-08, 2024-08-15 or 2024-08-15..2024-09, not "${text}".`);
  return { flag, text };
}

/** Its first clock reading, and the first after it. */
function rangeOf(text: string): [number, number] {
  const months = { 4: 12, 7: 1 }[text.length] ?? 0;
  const start = dateOf(`${text}-01-01`.slice(0, Math.max(10, text.length)));
  return [start, moved(start, { length: DAY, months }, 1)];
}

/** With `whole`, a span that the forecast covers only in part is refused. */
export function stepsDuring(forecast: Forecast, { flag, text }: Span, { whole }: { whole: boolean }): number[] {
  const { time, frequency, timeZone } = forecast;
  const step = stepOf(frequency);
  const ranges = text.split('..').map((end) => (frequency === 'index' ? [Number(end), Number(end) + 1] : rangeOf(end)));
  const [start, end] = [ranges[0]![0]!, ranges.at(-1)![1]!];
  const times = Array.from(time, wallClock(areDates(time, frequency) ? undefined : timeZone));
  const isInside = (moment: number) => moment >= start && moment < end;
  const steps = [...times.keys()].filter((place) => isInside(times[place]!));

  function beyond(edge: number, direction: number): number {
    const next = moved(edge, step ?? { length: 1, months: 0 }, direction);
    return frequency === 'business-day' && new Date(next).getUTCDay() % 6 === 0 ? beyond(next, direction) : next;
  }
  if (steps.length === 0) throw new Error(`--${flag} ${text} is outside the forecast, which has ${spanOf(forecast)}.`);
  if (whole && (isInside(beyond(times[0]!, -1)) || isInside(beyond(times.at(-1)!, 1))))
    throw new Error(
      `The forecast has only part of --${flag} ${text}: ${spanOf({ ...forecast, time: time.filter((_, place) => isInside(times[place]!)) })}. Name that part, and give its total.`,
    );
  return steps;
}
