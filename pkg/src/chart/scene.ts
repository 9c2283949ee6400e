// Turns the options into the numbers of one series, ready to draw.
import type { Alarm, Forecast } from '../types.js';
import type { ChartOptions, TimeRange } from './types.js';
import { type Clock, clockOf } from './zone.js';

export const DAY = 86_400_000;

const OPTIONS = [
  'series',
  'history',
  'forecast',
  'alarms',
  'paths',
  'threshold',
  'frequency',
  'timeZone',
  'unit',
  'holidays',
  'baseline',
];

/** The default view shows this many horizons of history, and never fewer rows than `LEAST_CONTEXT`. */
const CONTEXT_HORIZONS = 4;
const LEAST_CONTEXT = 36;

export type Bounds = [low: number, high: number];

export interface Step {
  time: number;
  median: number;
  inner: Bounds;
  outer: Bounds;
  paths: number[];
}

export interface Fan {
  steps: Step[];
  /** The observation that the fan opens from. */
  origin: Step | undefined;
}

export interface Scene {
  name: string;
  frequency: string | undefined;
  /** Undefined where the times are dates or row numbers, which no zone changes. */
  timeZone: string | undefined;
  clock: Clock;
  unit: string | undefined;
  /** Names, by the UTC midnight of their date. */
  holidays: Map<number, string>;
  /** The baseline's median, by time. */
  baseline: Map<number, number>;
  /** Every time that has something to show, ascending. */
  time: number[];
  observed: (number | null)[];
  fans: Fan[];
  alarms: Alarm[];
  threshold: number | undefined;
  steps: Map<number, Step>;
  /** The range that an alarm expected, by time. */
  expected: Map<number, Bounds>;
}

/** The index of the first time at or after `wanted`. */
export function indexFrom(time: number[], wanted: number): number {
  let [low, high] = [0, time.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (time[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

function check(options: ChartOptions): void {
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown !== undefined) throw new TypeError(`A chart has no option "${unknown}". It has ${OPTIONS.join(', ')}.`);
  const { paths = 0, threshold = 0 } = options;
  if (!Number.isInteger(paths) || paths < 0) throw new RangeError('"paths" must be a whole number, 0 or more.');
  if (!Number.isFinite(threshold)) throw new RangeError('"threshold" must be a finite number.');
}

function stepsOf(forecast: Forecast, name: string, pathCount: number): Step[] {
  const [p05, p25, median, p75, p95] = [0.05, 0.25, 0.5, 0.75, 0.95].map((level) => forecast.quantile(level, name));
  const { time, series, samples, paths } = forecast;
  const column = series.indexOf(name);
  return Array.from(time, (moment, step) => ({
    time: moment,
    median: median![step]!,
    inner: [p25![step]!, p75![step]!],
    outer: [p05![step]!, p95![step]!],
    paths: Array.from(
      { length: Math.min(pathCount, samples) },
      (_, path) => paths[(path * time.length + step) * series.length + column]!,
    ),
  }));
}

/** Adds the times that the history lacks, with no observation. */
function align(known: number[], values: ArrayLike<number | null>, more: number[]): Pick<Scene, 'time' | 'observed'> {
  const absent = new Set(more.filter((moment) => known[indexFrom(known, moment)] !== moment));
  const time = [...known, ...absent].sort((a, b) => a - b);
  let row = 0;
  const observed = time
    .map((moment) => (absent.has(moment) ? NaN : (values[row++] ?? NaN)))
    .map((value) => (Number.isFinite(value) ? value : null));
  return { time, observed };
}

/** A week or a month holds many days, so only daily and finer rows have holidays. */
function holidaysOf({ holidays = [] }: ChartOptions, frequency = 'P1D'): Scene['holidays'] {
  const names: Scene['holidays'] = new Map();
  if (!/^PT|^P1D$|^business-day$/.test(frequency)) return names;
  for (const { time, name } of holidays) names.set(time, names.has(time) ? `${names.get(time)}, ${name}` : name);
  return names;
}

function baselineOf({ baseline }: ChartOptions, name: string): Scene['baseline'] {
  if (!baseline?.series.includes(name)) return new Map();
  return new Map(Array.from(baseline.quantile(0.5, name), (median, step) => [baseline.time[step]!, median]));
}

/** A field that forecasts and the tables from `readTable` have, and a plain table may lack. */
const fieldOf = (owner: object | undefined, key: string) =>
  (owner as Record<string, string | undefined> | undefined)?.[key];

export function createScene(options: ChartOptions): Scene {
  check(options);
  const { history, paths = 0, threshold } = options;
  const all = [options.forecast ?? []].flat();
  const name = options.series ?? all[0]?.series[0] ?? history?.columns[0]?.name ?? '';
  const forecasts = all.filter(({ series }) => series.includes(name));
  const column = history?.columns.find((candidate) => candidate.name === name);
  if (!column && forecasts.length === 0 && (history?.columns.length || all.length > 0)) {
    throw new RangeError(`Neither the history nor the forecast has a series "${name}".`);
  }

  const windows = forecasts.map((forecast) => stepsOf(forecast, name, paths));
  const steps = new Map(windows.flat().map((step) => [step.time, step]));
  const alarms = (options.alarms ?? []).filter(({ series }) => series === name);
  const expected = new Map(
    alarms.flatMap(({ time, lower, upper }) =>
      time.map((moment, at): [number, Bounds] => [moment, [lower[at]!, upper[at]!]]),
    ),
  );
  const { time, observed } = align(history && column ? Array.from(history.time) : [], column?.values ?? [], [
    ...steps.keys(),
    ...expected.keys(),
  ]);

  const fans = windows.map((window): Fan => {
    const before = indexFrom(time, window[0]!.time) - 1;
    const last = observed[before] ?? null;
    if (last === null) return { steps: window, origin: undefined };
    return {
      steps: window,
      origin: {
        time: time[before]!,
        median: last,
        inner: [last, last],
        outer: [last, last],
        paths: window[0]!.paths.map(() => last),
      },
    };
  });
  const setting = (key: 'frequency' | 'timeZone') => options[key] ?? fieldOf(all[0], key) ?? fieldOf(history, key);
  const frequency = setting('frequency');
  const hasClock = frequency?.startsWith('PT') ?? time.some((moment) => moment % DAY !== 0);
  const timeZone = hasClock ? (setting('timeZone') ?? 'UTC') : undefined;
  return {
    name,
    frequency,
    timeZone,
    clock: clockOf(timeZone ?? 'UTC'),
    unit: options.unit ?? fieldOf(column, 'unit'),
    holidays: holidaysOf(options, frequency),
    baseline: baselineOf(options, name),
    time,
    observed,
    fans,
    alarms,
    threshold,
    steps,
    expected,
  };
}

export function holidayAt({ holidays, clock }: Scene, time: number): string | undefined {
  return holidays.size > 0 ? holidays.get(Math.floor(clock.wallOf(time) / DAY) * DAY) : undefined;
}

export function wholeRange({ time }: Scene): TimeRange {
  const [from = 0, to = 0] = [time[0], time.at(-1)];
  return from < to ? { from, to } : { from: from - 1, to: to + 1 };
}

export function defaultRange(scene: Scene): TimeRange {
  const whole = wholeRange(scene);
  const first = scene.fans[0]?.steps;
  if (!first) return whole;
  const horizons = scene.fans.length > 1 ? 1 : CONTEXT_HORIZONS;
  const start = indexFrom(scene.time, first[0]!.time) - Math.max(LEAST_CONTEXT, horizons * first.length);
  return { from: scene.time[start] ?? whole.from, to: whole.to };
}

/** The lowest and highest of everything drawn in a span of time. */
export function valueBounds(scene: Scene, { from, to }: TimeRange): Bounds {
  let [low, high] = [scene.threshold ?? Infinity, scene.threshold ?? -Infinity];
  const include = (value: number) => {
    if (value < low) low = value;
    if (value > high) high = value;
  };
  for (let row = indexFrom(scene.time, from); scene.time[row]! <= to; row++) include(scene.observed[row] ?? NaN);
  for (const { time, outer, paths } of scene.steps.values())
    if (time >= from && time <= to) [...outer, ...paths].forEach(include);
  for (const [time, bounds] of scene.expected) if (time >= from && time <= to) bounds.forEach(include);
  for (const [time, median] of scene.baseline) if (time >= from && time <= to) include(median);
  return low <= high ? [low, high] : [0, 1];
}
