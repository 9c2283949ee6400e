// A forecast's summary, with a row for each series and step.
import { timeWriter, toCsv } from '../csv.js';
import { check, listOf, object } from '../options/checks.js';
import { type Cells, cellOf, checkLevel, mean, quantileOf } from './cells.js';
import type { PathData } from './data.js';
import { keyNames, keyOf } from './group.js';

const USUAL_QUANTILES = [0.05, 0.25, 0.75, 0.95];

export const checkQuantiles = listOf(checkLevel, 1000);
const keys = check('true or false', (value) => typeof value === 'boolean');

/** Each quantile's field and level, in ascending order with the median among them. */
export function levelsOf(quantiles = USUAL_QUANTILES): Map<string, number> {
  const labelled = quantiles.map((q) => [`p${String(Number((100 * q).toPrecision(12))).padStart(2, '0')}`, q] as const);
  return new Map([['median', 0.5] as const, ...labelled].sort((a, b) => a[1] - b[1]));
}

/** `[column][step]` has the mean, and then the quantile at each level. */
export function summarise(data: Cells, levels: number[], columns = [...data.series.keys()]): number[][][] {
  const figures = columns.map((): number[][] => []);
  const cell = new Float64Array(data.samples);
  // Neighbouring columns lie side by side in memory.
  for (let step = 0; step < data.time.length; step++) {
    for (const [place, column] of columns.entries()) {
      cellOf(data, step, column, cell).sort();
      figures[place]!.push([mean(cell), ...levels.map((q) => quantileOf(cell, q))]);
    }
  }
  return figures;
}

/** The fields that say what each series is. A key with the name of another field gets `key_` before it. */
export function labelsOf({ columns }: Pick<Cells, 'columns'>, reserved: string[]) {
  const names = keyNames(columns);
  const measured = names.length > 0 && new Set(columns.map(({ measure }) => measure)).size > 1;
  const own = new Set([...reserved, ...(measured ? ['measure'] : [])]);
  const fields = names.map((key) => {
    let field = key;
    while (own.has(field) || (field !== key && names.includes(field))) field = `key_${field}`;
    own.add(field);
    return field;
  });
  return {
    fields: measured ? [...fields, 'measure'] : fields,
    values: columns.map((column) => [
      ...names.map((key) => keyOf(column, key) ?? ''),
      ...(measured ? [column.measure ?? ''] : []),
    ]),
  };
}

export function rowsOf(data: Cells, options: unknown): Record<string, string | number>[] {
  const levels = levelsOf(object({ quantiles: checkQuantiles })(options, '').quantiles);
  const figures = ['mean', ...levels.keys()];
  const { fields, values } = labelsOf(data, ['time', 'series', ...figures]);
  return summarise(data, [...levels.values()]).flatMap((steps, column) => {
    const blank = Object.fromEntries<string | number>([
      ['time', 0],
      ['series', data.series[column]!],
      ...fields.map((field, place) => [field, values[column]![place]!] as const),
      ...figures.map((figure) => [figure, 0] as const),
    ]);
    return steps.map((numbers, step) => {
      const row: typeof blank = { ...blank, time: data.time[step]! };
      figures.forEach((figure, place) => (row[figure] = numbers[place]!));
      return row;
    });
  });
}

export function csvOf(data: PathData, options: unknown): string {
  const checked = object({ quantiles: checkQuantiles, keys })(options, '');
  const levels = levelsOf(checked.quantiles);
  const zone = data.timeZone === undefined ? [] : [data.timeZone];
  const last = ['mean', ...levels.keys(), ...zone.map(() => 'time_zone')];
  const { fields, values } = labelsOf(checked.keys ? data : { columns: [] }, ['time', 'series', ...last]);
  const times = Array.from(data.time, timeWriter(data.time, data.frequency, data.timeZone));
  const rows = summarise(data, [...levels.values()]).flatMap((steps, column) =>
    steps.map((numbers, step) => [times[step]!, data.series[column]!, ...(values[column] ?? []), ...numbers, ...zone]),
  );
  return toCsv([['time', 'series', ...fields, ...last], ...rows]);
}
