// The questions that a forecast's sample paths can answer.
import { timeWriter, toCsv } from './csv.js';
import { finite, invalidOption, listOf, number, object, text, whole } from './options/checks.js';
import type { Paths } from './protocol.js';
import type { Summands } from './resample/actuals.js';
import { resamplePaths } from './resample/index.js';
import type { Device, Distribution, Forecast, Selection, Threshold } from './types.js';

export const SUMMARY_LEVELS = { p05: 0.05, p25: 0.25, median: 0.5, p75: 0.75, p95: 0.95 };
const THRESHOLD = { above: finite, below: finite };

const checkLevel = (q: number) => number('a number from 0 to 1', (n) => n >= 0 && n <= 1)(q, 'q');
const mean = (values: Float64Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** Interpolates linearly between the two nearest values. */
function quantileOf(sorted: Float64Array, q: number): number {
  const position = q * (sorted.length - 1);
  const below = sorted[Math.floor(position)]!;
  return below + (position % 1) * (sorted[Math.ceil(position)]! - below);
}

function isBeyond({ above, below }: { above?: number; below?: number }): (value: number) => boolean {
  if (above !== undefined && below === undefined) return (value) => value > above;
  if (below !== undefined && above === undefined) return (value) => value < below;
  throw invalidOption('Give exactly one of `above` and `below`.');
}

function distribution(values: Float64Array): Distribution {
  const sorted = values.slice().sort();
  return {
    values,
    mean: mean(values),
    quantile: (q) => quantileOf(sorted, checkLevel(q)),
    probability: (threshold) => sorted.filter(isBeyond(object(THRESHOLD)(threshold, ''))).length / sorted.length,
  };
}

/** Indices from 0 to `count`, or the chosen ones, each once. */
function chosen(count: number, indices: number[] | undefined, name: string): number[] {
  if (indices?.length === 0) throw invalidOption(`\`${name}\` is empty. Leave it out to choose all.`);
  return indices ? [...new Set(indices)] : Array.from({ length: count }, (_, index) => index);
}

export function createForecast(data: Paths, device: Device, summands: Summands = new Map()): Forecast {
  const { time, frequency, timeZone, series, totals, samples, paths, notes } = data;
  const columns = new Map(series.map((name, index) => [name, index]));
  const sums = new Set(totals);
  const selection = { series: listOf(text), steps: listOf(whole(0, time.length - 1)) };
  const at = (sample: number, step: number, column: number) =>
    paths[(sample * time.length + step) * series.length + column]!;
  const overPaths = (value: (sample: number) => number) => new Float64Array(samples).map((_, sample) => value(sample));
  const sortedAt = (step: number, column: number) => overPaths((sample) => at(sample, step, column)).sort();

  function columnOf(name: string): number {
    const column = columns.get(text(name, 'series'));
    if (column !== undefined) return column;
    const some = series
      .slice(0, 10)
      .map((known) => `"${known}"`)
      .join(', ');
    throw invalidOption(
      `The forecast has no series "${name}". It has ${some}${series.length > 10 ? ` and ${series.length - 10} more` : ''}.`,
    );
  }

  function select(part: Selection) {
    const picked = chosen(
      series.length,
      (part.series ?? series.filter((name) => !sums.has(name))).map(columnOf),
      'series',
    );
    return {
      picked,
      steps: chosen(time.length, part.steps, 'steps'),
      sumAt: (sample: number, step: number) => picked.reduce((sum, column) => sum + at(sample, step, column), 0),
    };
  }

  return {
    time,
    frequency,
    timeZone,
    series,
    totals,
    samples,
    paths,
    device,
    notes,

    quantile(q, name) {
      const [level, column] = [checkLevel(q), columnOf(name)];
      return time.map((_, step) => quantileOf(sortedAt(step, column), level));
    },

    sum(names, name = 'Total') {
      const { picked, sumAt } = select(object(selection)({ series: names }, ''));
      const paths = new Float64Array(samples * time.length).map((_, index) =>
        sumAt(Math.floor(index / time.length), index % time.length),
      );
      const parts = picked.flatMap((column) => summands.get(series[column]!) ?? series[column]!);
      return createForecast(
        { ...data, series: [text(name, 'name')], totals: [], paths },
        device,
        new Map([[name, parts]]),
      );
    },

    resample: (period, options) => createForecast(resamplePaths(data, summands, period, options), device, summands),

    total(part) {
      const { steps, sumAt } = select(object(selection)(part, ''));
      return distribution(overPaths((sample) => steps.reduce((sum, step) => sum + sumAt(sample, step), 0)));
    },

    probability(question: Threshold & Selection) {
      const checked = object({ ...THRESHOLD, ...selection })(question, '');
      const [beyond, { steps, sumAt }] = [isBeyond(checked), select(checked)];
      return mean(overPaths((sample) => Number(steps.some((step) => beyond(sumAt(sample, step))))));
    },

    toCsv() {
      const writeTime = timeWriter(time, frequency, timeZone);
      const zone = timeZone === undefined ? [] : [timeZone];
      const rows = series.flatMap((name, column) =>
        Array.from(time, (moment, step) => {
          const sorted = sortedAt(step, column);
          return [
            writeTime(moment),
            name,
            mean(sorted),
            ...Object.values(SUMMARY_LEVELS).map((q) => quantileOf(sorted, q)),
            ...zone,
          ];
        }),
      );
      return toCsv([
        ['time', 'series', 'mean', ...Object.keys(SUMMARY_LEVELS), ...zone.map(() => 'time_zone')],
        ...rows,
      ]);
    },
  };
}
