// The limit on a job's sample paths, which can be checked before any training.
import { ScoreGradError } from './error.js';
import { matcher, type PackedTable } from './table.js';
import type { FitOptions } from './types.js';

export const DEFAULT_SAMPLES = 100;

/** The engine's own limit on one call, which splitting a job must not get around. */
const MOST_VALUES = 60_000_000;

export function tooLarge(samples: number, steps: number, series: number): ScoreGradError {
  const size = `${samples} paths of ${steps} steps and ${series} series`;
  const most = Math.floor(MOST_VALUES / (steps * series));
  const advice = most > 0 && most < samples ? `fewer samples (at most ${most}),` : 'fewer samples,';
  return new ScoreGradError(
    'too-large',
    `${size} need ${Math.ceil((samples * steps * series) / 2 ** 17)} MB, which is too much. Ask for ${advice} steps or series.`,
  );
}

export function checkSize(samples: number, steps: number, series: number): void {
  if (samples * steps * series > MOST_VALUES) throw tooLarge(samples, steps, series);
}

/** The series that training will keep. */
export function countSeries({ columns }: PackedTable, { targets, covariates = [] }: Partial<FitOptions>): number {
  const [isTarget, isCovariate] = [targets ? matcher(columns, targets) : () => true, matcher(columns, covariates)];
  return columns.filter(
    ({ name, values }) => isTarget(name) && !isCovariate(name) && values.some((value) => !Number.isNaN(value)),
  ).length;
}

type Job = Pick<FitOptions, 'horizon' | 'targets' | 'covariates'> & { samples?: number };

/** Refuses a job whose paths of `steps` steps would be too large. */
export function checkJobSize(table: PackedTable, job: Job, steps = job.horizon): void {
  checkSize(job.samples ?? DEFAULT_SAMPLES, steps, countSeries(table, job));
}

export function backtestRows({ time }: PackedTable, { horizon, windows }: Job & { windows?: number }): number {
  return horizon * (windows ?? Math.max(1, Math.min(5, Math.floor(time.length / 3 / horizon))));
}

/** A backtest keeps all its windows. One that needs more rows than there are is the engine's to refuse. */
export function checkBacktestSize(table: PackedTable, job: Job & { windows?: number }): void {
  const rows = backtestRows(table, job);
  if (rows < table.time.length) checkJobSize(table, job, rows);
}

/** How many rows are checked for alarms. */
export function alarmRows(
  { time }: PackedTable,
  { from }: { from?: number },
  usual = Math.floor(time.length / 3),
): number {
  return from === undefined ? usual : time.filter((row) => row >= from).length;
}

/** Alarms are checked one horizon at a time, or less where fewer rows are left. */
export function checkAnomaliesSize(table: PackedTable, job: Job & { from?: number }): void {
  checkJobSize(table, job, Math.min(job.horizon, alarmRows(table, job)));
}
