// How a forecast did. The scores are those of a backtest, which the engine computes in the same way.
import { ScoreGradError } from '../error.js';
import type { PackedTable } from '../table.js';
import type { ForecastScores, Note, Scores, ScoresWithBias } from '../types.js';
import { cellOf, quantileOf, sumAt } from './cells.js';
import { type PathData, quoted, sourcesOf } from './data.js';
import { checkedTable, spanOf } from './times.js';
import { frequencyOfActuals, truthsOf } from './truths.js';

const LEVELS = Array.from({ length: 19 }, (_, index) => (index + 1) / 20);

const emptyTally = () => ({ pinball: 0, error: 0, signedError: 0, size: 0, in50: 0, in90: 0, cells: 0 });
type Tally = ReturnType<typeof emptyTally>;

function addCell(tally: Tally, truth: number, sorted: Float64Array): void {
  const at = (level: number) => quantileOf(sorted, level);
  for (const level of LEVELS) {
    const error = at(level) - truth;
    tally.pinball += (2 * error * (Number(error >= 0) - level)) / LEVELS.length;
  }
  tally.error += Math.abs(at(0.5) - truth);
  tally.signedError += at(0.5) - truth;
  tally.size += Math.abs(truth);
  tally.in50 += Number(at(0.25) <= truth && truth <= at(0.75));
  tally.in90 += Number(at(0.05) <= truth && truth <= at(0.95));
  tally.cells++;
}

function merged(tallies: Tally[]): Tally {
  const all = emptyTally();
  for (const tally of tallies) for (const field of Object.keys(all) as (keyof Tally)[]) all[field] += tally[field];
  return all;
}

function figuresOf({ pinball, error, signedError, size, in50, in90, cells }: Tally) {
  const relative = (sum: number) => (cells > 0 && sum === 0 ? 0 : sum / size);
  return {
    crps: relative(pinball),
    medianError: relative(error),
    bias: relative(signedError),
    coverage50: in50 / cells,
    coverage90: in90 / cells,
  };
}

function addCells(tallies: Tally[], data: PathData, truths: Float64Array[]): void {
  const cell = new Float64Array(data.samples);
  for (let step = 0; step < data.time.length; step++)
    for (const [column, truth] of truths.entries())
      if (!Number.isNaN(truth[step])) addCell(tallies[column]!, truth[step]!, cellOf(data, step, column, cell).sort());
}

/** Of each series, and last of all together. */
function energyScores({ paths, samples, time, series }: PathData, truths: Float64Array[]): Float64Array {
  const [width, size] = [series.length, time.length * series.length];
  const truth = new Float64Array(size).map((_, cell) => truths[cell % width]![Math.floor(cell / width)]!);
  const scores = new Float64Array(width + 1);
  for (let sample = 0; sample < samples; sample++) {
    // The next path mirrors this one, so the one after it stands for an independent draw.
    const [own, other] = [sample * size, ((sample + 2) % samples) * size];
    const [fromTruth, fromOther] = [new Float64Array(width + 1), new Float64Array(width + 1)];
    for (let cell = 0; cell < size; cell++) {
      if (Number.isNaN(truth[cell])) continue;
      fromTruth[cell % width]! += (paths[own + cell]! - truth[cell]!) ** 2;
      fromOther[cell % width]! += (paths[own + cell]! - paths[other + cell]!) ** 2;
    }
    for (const squares of [fromTruth, fromOther]) squares[width] = squares.reduce((sum, square) => sum + square);
    for (let column = 0; column <= width; column++)
      scores[column]! += (Math.sqrt(fromTruth[column]!) - 0.5 * Math.sqrt(fromOther[column]!)) / samples;
  }
  return scores;
}

function crpsOfSum(data: PathData, truths: Float64Array[], columns: number[]): number {
  const tally = emptyTally();
  for (let step = 0; step < data.time.length; step++) {
    const truth = columns.reduce((sum, column) => sum + truths[column]![step]!, 0);
    const sums = new Float64Array(data.samples).map((_, sample) => sumAt(data, columns, sample, step));
    if (!Number.isNaN(truth)) addCell(tally, truth, sums.sort());
  }
  return figuresOf(tally).crps;
}

function nothingToScore(data: PathData, table: PackedTable): ScoreGradError {
  const names = new Set(table.columns.map(({ name }) => name));
  const lacking = data.columns.map((column) => sourcesOf(column, names).find((name) => !names.has(name)));
  if (lacking.every((name) => name !== undefined))
    return new ScoreGradError('missing-column', `The actuals have no column ${quoted(lacking)}.`, {
      column: lacking[0],
    });
  const rows = spanOf({ ...data, frequency: data.resampledFrom ?? data.frequency, time: table.time });
  const what = data.resampledFrom ? 'no whole period' : 'no value at any step';
  return new ScoreGradError('no-data', `The actuals (${rows}) have ${what} of the forecast (${spanOf(data)}).`);
}

export function scorePaths(data: PathData, actuals: unknown): ForecastScores {
  const table = checkedTable(actuals, 'actuals');
  const truths = truthsOf(data, table, frequencyOfActuals(data, table, (actuals as { frequency?: unknown }).frequency));
  const tallies = data.series.map(emptyTally);
  addCells(tallies, data, truths);
  const scored = [...tallies.keys()].filter((column) => tallies[column]!.cells > 0);
  if (scored.length === 0) throw nothingToScore(data, table);

  const energy = energyScores(data, truths);
  const series = data.series.filter((_, column) => tallies[column]!.cells === 0);
  const message = `Not scored, for lack of actual values: ${quoted(series)}.`;
  const notes: Note[] = series.length > 0 ? [{ code: 'not-scored', message, series }] : [];
  return {
    ...figuresOf(merged(tallies)),
    energyScore: energy.at(-1)!,
    crpsSum: crpsOfSum(data, truths, scored),
    series: tallies.map((tally, column) => ({
      name: data.series[column]!,
      ...figuresOf(tally),
      energyScore: tally.cells > 0 ? energy[column]! : NaN,
    })),
    time: data.time.filter((_, step) => truths.some((truth) => !Number.isNaN(truth[step]))),
    notes,
  };
}

/** A backtest's scores, with the bias of its windows. */
export function withBias(scores: Scores, windows: PathData[], table: PackedTable): ScoresWithBias {
  const tallies = scores.series.map(emptyTally);
  for (const window of windows) addCells(tallies, window, truthsOf(window, table));
  return {
    ...scores,
    bias: figuresOf(merged(tallies)).bias,
    series: scores.series.map((own, column) => ({ ...own, bias: figuresOf(tallies[column]!).bias })),
  };
}
