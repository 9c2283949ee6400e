// Trains once, forecasts each held-back window, and scores it as the peers were scored.
import { fit, type Forecast } from 'scoregrad-wasm';
import type { Columns, Problem } from './suite.js';
import { Tally } from './tally.js';

export type Figures = Record<string, number>;

export const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / values.length;

function rowsOf({ time, columns }: Columns, start: number, end: number): Columns {
  return {
    time: time.slice(start, end),
    columns: columns.map(({ name, values }) => ({ name, values: values.slice(start, end) })),
  };
}

const trainingRows = ({ table, horizon, windows }: Problem) => table.time.length - horizon * windows;

function targetsOf({ table, options }: Problem) {
  return table.columns.filter(({ name }) => !options.covariates?.includes(name));
}

/** Each forecast, with the row at which it starts. */
async function* forecasts(problem: Problem, seed: number, samples: number): AsyncGenerator<[Forecast, number]> {
  const { table, horizon, windows, options } = problem;
  const model = await fit(rowsOf(table, 0, trainingRows(problem)), { ...options, horizon, seed });
  const known = { ...table, columns: table.columns.filter(({ name }) => options.covariates?.includes(name)) };
  for (let window = 0; window < windows; window++) {
    const start = trainingRows(problem) + window * horizon;
    const future = known.columns.length > 0 ? rowsOf(known, start, start + horizon) : undefined;
    const forecast = await model.forecast(rowsOf(table, 0, start), { future, samples, seed: 1000 * seed + window });
    if (forecast.time.some((time, step) => time !== table.time[start + step]))
      throw new Error(`window ${window + 1} is not forecast for the times of its rows`);
    yield [forecast, start];
  }
}

/** The error of repeating the last season, over the first `rows`. */
export function seasonalChange(values: Float64Array, rows: number, season: number): number {
  const changes = Array.from(values.subarray(season, rows), (value, row) => Math.abs(value - values[row]!));
  return mean(changes.filter((change) => !Number.isNaN(change)));
}

/** CRPS at 19 levels. The scaled form gives every series the same weight. */
export async function scoreTable(problem: Problem, seed: number): Promise<Figures> {
  const targets = targetsOf(problem).map((column) => ({ ...column, tally: new Tally(20) }));
  const series = targets.map(({ name }) => name);
  const [cells, sums, totals] = [new Tally(20), new Tally(20), new Tally(20)];

  for await (const [forecast, start] of forecasts(problem, seed, 100)) {
    for (const step of forecast.time.keys()) {
      const sum = targets.reduce((soFar, { values }) => soFar + values[start + step]!, 0);
      sums.add(sum, forecast.total({ series, steps: [step] }));
    }
    for (const { name, values, tally } of targets) {
      const truths = values.subarray(start, start + problem.horizon);
      for (const [step, truth] of truths.entries()) {
        const cell = forecast.total({ series: [name], steps: [step] });
        for (const one of [cells, tally]) one.add(truth, cell);
      }
      const total = truths.reduce((soFar, truth) => soFar + truth);
      totals.add(total, forecast.total({ series: [name] }));
    }
  }
  const scaled = targets.map(
    ({ values, tally }) => tally.meanLoss / seasonalChange(values, trainingRows(problem), problem.season),
  );
  return {
    scaledCrps: mean(scaled.filter(Number.isFinite)),
    crps: cells.weightedLoss,
    crpsSum: sums.weightedLoss,
    coverage90: cells.coverage,
    coverage90OfSums: sums.coverage,
    coverage90OfTotals: totals.coverage,
  };
}

/** A series with no history is not forecast, and is scored as if it had been forecast at zero. */
const ZERO = { quantile: () => 0 };

/** The weighted quantile loss at the deciles, and MASE, as the Chronos benchmark and GIFT-Eval report them. */
export async function scoreSet(problem: Problem, seed: number): Promise<Figures> {
  const cells = new Tally(10);
  const scaledErrors: number[] = [];
  for await (const [forecast, start] of forecasts(problem, seed, 200)) {
    for (const { name, values } of targetsOf(problem)) {
      const [unit, isForecast] = [seasonalChange(values, start, problem.season), forecast.series.includes(name)];
      for (const [step, truth] of values.subarray(start, start + problem.horizon).entries()) {
        const cell = isForecast ? forecast.total({ series: [name], steps: [step] }) : ZERO;
        cells.add(truth, cell);
        scaledErrors.push(Math.abs(truth - cell.quantile(0.5)) / unit);
      }
    }
  }
  return { wql: cells.weightedLoss, mase: mean(scaledErrors.filter(Number.isFinite)), coverage80: cells.coverage };
}
