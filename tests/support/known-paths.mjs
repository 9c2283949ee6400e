import { forecast } from 'scoregrad-wasm';
import { HOUR, START, waves } from './tables.mjs';

export const DAY = 24 * HOUR;

/** The day that is `step` days into a forecast of `knownPaths`. */
export const dayAt = (step) => START + step * DAY;

/** Daily rows from `first` days after 1 January 2024. Each column is its account, with `values`. */
export const daysFrom = (first, columns) => ({ time: columns[0].values.map((_, row) => dayAt(first + row)), columns });

/** A daily forecast of columns with these accounts, whose values are `valueAt(sample, step, column)`. */
export async function knownPaths(accounts, { horizon = 2, samples = 3, first = 0 }, valueAt) {
  const { columns } = waves({ rows: 100, series: accounts.length });
  const history = daysFrom(
    first - 100,
    accounts.map((account, column) => ({ ...account, values: [...columns[column].values] })),
  );
  const result = await forecast(history, { horizon, samples, relations: false, training: { steps: 1 } });
  const width = accounts.length;
  result.paths.forEach((_, at) => {
    result.paths[at] = valueAt(Math.floor(at / width / horizon), Math.floor(at / width) % horizon, at % width);
  });
  return result;
}
