// What the score model's stage adds: one trained model, sampled with parts of it switched off.
import { fit, type Forecast } from 'scoregrad-wasm';
import { firstRows } from '../tests/support/tables.mjs';
import { type Engine, heldBackWindows, type Task, withEngine } from './task.js';
import { figure } from './timing.js';
import { variogram } from './variogram.js';

const SAMPLES = 400;

const LEVELS = Array.from({ length: 19 }, (_, index) => (index + 1) / 20);

interface Outcome {
  truth: number;
  quantiles: number[];
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

function stepOutcomes(forecast: Forecast, series: string, truths: number[]): Outcome[] {
  const bands = LEVELS.map((level) => forecast.quantile(level, series));
  return truths.map((truth, step) => ({ truth, quantiles: bands.map((band) => band[step]!) }));
}

/** `truths` has each series' values over the horizon. */
function outcomesOf(forecast: Forecast, truths: number[][]): Record<string, Outcome[]> {
  const sums = Array.from(forecast.time, (_, step) => sum(truths.map((values) => values[step]!)));
  return {
    values: forecast.series.flatMap((name, column) => stepOutcomes(forecast, name, truths[column]!)),
    'sums over series': stepOutcomes(forecast.sum(), 'Total', sums),
    'horizon totals': forecast.series.map((name, column) => {
      const total = forecast.total({ series: [name] });
      return { truth: sum(truths[column]!), quantiles: LEVELS.map((level) => total.quantile(level)) };
    }),
  };
}

function score(outcomes: Outcome[]): string {
  const seen = outcomes.filter(({ truth }) => !Number.isNaN(truth));
  const loss = ({ truth, quantiles }: Outcome) =>
    sum(quantiles.map((q, index) => 2 * Math.abs((truth - q) * (Number(truth <= q) - LEVELS[index]!))));
  const crps = sum(seen.map(loss)) / LEVELS.length / sum(seen.map(({ truth }) => Math.abs(truth)));
  const covered = seen.filter(({ truth, quantiles }) => truth >= quantiles[0]! && truth <= quantiles.at(-1)!);
  return `CRPS ${figure(crps)}, 90% coverage ${figure(covered.length / seen.length)}`;
}

export async function ablation(task: Task): Promise<void> {
  const { name, table, training, horizon } = task;
  const origins = Array.from({ length: heldBackWindows(task) }, (_, window) => training.time.length + window * horizon);
  const model = await fit(training, { horizon, seed: 1 });
  const columns = model.info.series.map((series) => table.columns.find((column) => column.name === series)!);

  const draw = (engine: Engine, end: number, seed = end) =>
    model.forecast(firstRows(table, end), withEngine(engine, { seed, samples: SAMPLES }));
  const references: Forecast[] = [];
  for (const end of origins) references.push(await draw('independent', end, 0));

  for (const engine of ['fused', 'gaussian', 'independent'] as const) {
    const [windows, variograms]: [Record<string, Outcome[]>[], number[][]] = [[], []];
    for (const [window, end] of origins.entries()) {
      const [forecast, truths] = [
        await draw(engine, end),
        columns.map(({ values }) => Array.from(values.slice(end, end + horizon))),
      ];
      windows.push(outcomesOf(forecast, truths));
      variograms.push(variogram(forecast, references[window]!, truths));
    }
    const scores = Object.keys(windows[0]!).map(
      (kind) => `${kind}: ${score(windows.flatMap((window) => window[kind]!))}`,
    );
    const [across, along] = [0, 1].map((kind) =>
      (sum(variograms.map((pair) => pair[kind]!)) / windows.length).toFixed(4),
    );
    console.log(
      `${name}, ${engine}, ${windows.length} windows. ${scores.join('; ')}; variogram across series ${across}, along time ${along}`,
    );
  }
}
