// The size of a job. It decides only whether the devices are worth timing, and how large a piece to time.
import { countSeries, DEFAULT_SAMPLES } from '../size.js';
import type { PackedTable } from '../table.js';
import type { Encoder, FitOptions, ModelInfo, Preset, SampleOptions } from '../types.js';
import { PATH_GROUP } from './sample.js';
import { teamForTraining } from './team.js';

export interface Work {
  task: 'training' | 'sampling';
  preset: Preset;
  encoder: Encoder;
  series: number;
  /** Of the table that is trained on. */
  rows: number;
  horizon: number;
  samples: number;
  /** What must be done one after another: training steps, or evaluations of the score network for each path. */
  rounds: number;
  /** How many CPU workers could share it. */
  mostWorkers: number;
}

/** The pretrained forecaster's part in a job, which outweighs the rest. */
export interface Consultation {
  series: number;
  rows: number;
  horizon: number;
  forecasts: number;
  /** Whether the job trains, and so sets the second opinion's weight. */
  weighs: boolean;
}

/** For a job that forecasts `steps` rows, a horizon at a time. It has a trained model's `info`, or else options to train one. */
export function consultation(
  of: ModelInfo | Pick<FitOptions, 'horizon' | 'targets' | 'covariates' | 'pretrained'>,
  table: PackedTable,
  steps = of.horizon,
): Consultation | undefined {
  if (of.pretrained === undefined) return undefined;
  const [{ horizon }, weighs] = [of, !('series' in of)];
  const series = 'series' in of ? of.series.length : countSeries(table, of);
  return { series, rows: table.time.length, horizon, forecasts: Math.ceil(steps / horizon), weighs };
}

type Shape = Pick<Work, 'preset' | 'encoder' | 'horizon'> & { series: { length: number } };
type Sampling = Pick<SampleOptions, 'samples' | 'sampler'>;

/** `rows` are forecast, a horizon at a time. */
export function samplingWork({ preset, encoder, horizon, series }: Shape, rows: number, options: Sampling): Work {
  const { samples = DEFAULT_SAMPLES, sampler = {} } = options;
  const { predictor = preset === 'paper' ? 'reverse-diffusion' : 'exponential' } = sampler;
  const corrects = sampler.corrector ? sampler.corrector !== 'none' : predictor !== 'probability-flow';
  const steps = sampler.steps ?? (['exponential', 'probability-flow'].includes(predictor) ? 8 : 100);
  const moves = steps * (1 + (corrects ? (sampler.correctorSteps ?? 1) : 0));
  const size = { horizon, series: series.length, rows: 0, samples, rounds: rows * moves };
  return { task: 'sampling', preset, encoder, ...size, mostWorkers: Math.ceil(samples / PATH_GROUP) };
}

/** The longer part of a job that trains on the table, and then forecasts `rows` rows. */
export function workOf(
  table: PackedTable,
  options: Pick<FitOptions, 'horizon' | 'targets' | 'covariates' | 'preset' | 'encoder' | 'training'> & Sampling,
  rows = 0,
): Work {
  const { horizon, preset = 'default', encoder = preset === 'paper' ? 'gru' : 'smoothing' } = options;
  const sampling = samplingWork(
    { preset, encoder, horizon, series: { length: countSeries(table, options) } },
    rows,
    options,
  );
  const rounds = options.training?.steps ?? (preset === 'paper' ? 3000 : 600);
  const training: Work = {
    ...sampling,
    task: 'training',
    rows: table.time.length,
    samples: 0,
    rounds,
    mostWorkers: teamForTraining(table, options),
  };
  return roughSeconds(training) >= roughSeconds(sampling) ? training : sampling;
}

/** On one core of an ordinary laptop, to within a few times. */
export function roughSeconds({ task, preset, encoder, series, samples, rounds }: Work): number {
  const kind = preset === 'paper' ? 'paper' : encoder === 'smoothing' ? 'fused' : 'plain';
  if (task === 'training') {
    // The default preset also searches each series, and forecasts held-out windows of it.
    return rounds * { fused: 0.002, plain: 0.01, paper: 0.1 }[kind] + (preset === 'paper' ? 0 : series * 0.01);
  }
  return rounds * series * samples * { fused: 1.5e-7, plain: 5e-7, paper: 7e-7 }[kind];
}
