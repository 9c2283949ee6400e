// A search's alarms and gaps, as one list of events in words.
import type { Alarm, Anomalies } from 'scoregrad-wasm';
import { wallClock } from '../../dates.js';
import { amount, hasTimesOfDay, moment, period, span, withUnit } from '../../words.js';
import { columnOf, type Selection } from '../data/selection.js';

export interface Event {
  series: string;
  start: number;
  end: number;
  length: string;
  /** `unusually low`, or `no values`. */
  kind: string;
  description: string;
  isMild: boolean;
  /** Undefined for a gap. */
  alarm: (Alarm & { worst: ReturnType<typeof worstOf> }) | undefined;
}

/** The step of an alarm that is furthest outside the range. */
function worstOf({ time, observed, lower, upper }: Alarm) {
  const excess = observed.map((value, at) => Math.max(value - upper[at]!, lower[at]! - value) || 0);
  const at = excess.reduce((best, value, step) => (value > excess[best]! ? step : best), 0);
  return { time: time[at]!, seen: observed[at]!, low: lower[at]!, high: upper[at]!, excess: excess[at]! };
}

function alarmEvent(alarm: Alarm, of: Selection): Event {
  const { series, start, end, direction, severity, time } = alarm;
  const worst = worstOf(alarm);
  const { unit } = columnOf(of.history, series);
  const [seen, low, high] = [worst.seen, worst.low, worst.high].map((value) =>
    withUnit(amount(value, worst.high - worst.low), unit),
  );
  return {
    series,
    start,
    end,
    length: span(time.length, of.frequency),
    kind: `unusually ${direction}`,
    description: `Unusually ${direction}, ${period(start, end, of)}. At its furthest it was ${seen} (${moment(worst.time, of)}), where ${low} to ${high} was expected.`,
    // Short and never far out, as alarms that happen by chance are.
    isMild: severity < 10 && worst.excess < worst.high - worst.low,
    alarm: { ...alarm, worst },
  };
}

function gapEvent({ series, start, end }: Anomalies['gaps'][number], of: Selection): Event {
  const steps = of.history.time.filter((time) => time >= start && time <= end).length;
  const description = `No values, ${period(start, end, of)}, so that time could not be checked. It may be an outage, or only a gap in the records.`;
  return {
    series,
    start,
    end,
    length: span(steps, of.frequency),
    kind: 'no values',
    description,
    isMild: false,
    alarm: undefined,
  };
}

/** The clear alarms by severity, then the gaps, then the mild alarms. */
export function eventsOf({ alarms, gaps }: Anomalies, of: Selection): Event[] {
  const events = [...alarms.map((alarm) => alarmEvent(alarm, of)), ...gaps.map((gap) => gapEvent(gap, of))];
  return events.sort((a, b) => Number(a.isMild) - Number(b.isMild));
}

export function eventSheet(events: Event[], of: Selection): (string | number)[][] {
  const timed = hasTimesOfDay(of);
  const [wall, zone] = [wallClock(timed ? of.timeZone : undefined), timed ? ` (${of.timeZone ?? 'UTC'})` : ''];
  const write = (time: number) =>
    of.frequency === 'index'
      ? time
      : new Date(wall(time))
          .toISOString()
          .slice(0, timed ? 19 : 10)
          .replace('T', ' ');
  const rows = events.map(({ series, start, end, length, isMild, alarm }) => {
    const { seen = NaN, low = NaN, high = NaN } = alarm?.worst ?? {};
    return [
      series,
      write(start),
      write(end),
      length,
      alarm?.direction ?? 'gap',
      alarm?.severity ?? NaN,
      isMild ? 'yes' : 'no',
      seen,
      low,
      high,
    ];
  });
  return [
    [
      'series',
      `start${zone}`,
      `end${zone}`,
      'length',
      'side',
      'severity',
      'mild',
      'furthest value',
      'expected from',
      'expected to',
    ],
    ...rows,
  ];
}
