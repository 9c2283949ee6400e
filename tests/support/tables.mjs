// Made-up tables whose right forecast is known. This file also runs in browsers.
export const HOUR = 3_600_000;
export const START = Date.UTC(2024, 0, 1);

/** The noiseless value of a series: a daily wave of height 10 about a level of its own. */
export function wave(column, row) {
  return 50 + 20 * (column % 10) + 10 * Math.sin((2 * Math.PI * (row + 3 * column)) / 24);
}

/** Hourly waves named s0, s1, …, with noise of about 1, half of which they share. */
export function waves({ rows = 240, series = 3, seed = 1 } = {}) {
  let state = seed;
  const noise = () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return 2.4 * (state / 2 ** 32 - 0.5);
  };
  const shared = Array.from({ length: rows }, noise);
  return {
    time: Float64Array.from(shared, (_, row) => START + row * HOUR),
    columns: Array.from({ length: series }, (_, column) => ({
      name: `s${column}`,
      values: Float64Array.from(shared, (common, row) => wave(column, row) + common + noise()),
    })),
  };
}

/** Forty waves with a factor, a close pair, a pair that is linked only in size, and a series with two states. */
export function linkedWaves() {
  const table = waves({ rows: 300, series: 40 });
  const noise = waves({ rows: 300, series: 1, seed: 2 }).columns[0].values.map((value, row) => value - wave(0, row));
  const add = (column, amount) => noise.forEach((_, row) => (table.columns[column].values[row] += amount(row)));
  for (const column of [0, 9]) add(column, (row) => 2 * noise[row]);
  add(3, (row) => 20 * Math.cos(20 * noise.at(-1 - row)));
  add(4, (row) => 20 * Math.sin(20 * noise.at(-1 - row)));
  add(5, (row) => (row % 23 > 14 ? 600 : 0));
  return table;
}

export function firstRows({ time, columns }, rows) {
  return {
    time: time.slice(0, rows),
    columns: columns.map(({ name, values }) => ({ name, values: values.slice(0, rows) })),
  };
}

export function csvOf({ time, columns }) {
  const cell = (value) => (Number.isNaN(value) ? '' : value.toFixed(3));
  const lines = Array.from(time, (moment, row) => [
    new Date(moment).toISOString().slice(0, 19),
    ...columns.map(({ values }) => cell(values[row])),
  ]);
  return [['time', ...columns.map(({ name }) => name)], ...lines].map((line) => `${line.join(',')}\n`).join('');
}

/** How far, on average, a forecast's median is from the waves. A flat forecast scores above 6. */
export function waveError(forecast) {
  const errors = forecast.series.flatMap((name) =>
    Array.from(forecast.quantile(0.5, name), (median, step) =>
      Math.abs(median - wave(Number(name.slice(1)), (forecast.time[step] - START) / HOUR)),
    ),
  );
  return errors.reduce((sum, error) => sum + error) / errors.length;
}
