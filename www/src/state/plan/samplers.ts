// The samplers by name, and one trained model's scores under several of them on held-back rows.
import { signal } from '@preact/signals-core';
import { backtest, type Backtest, type Sampler } from 'scoregrad-wasm';
import { percent } from '../../words.js';
import { createJob } from '../core/job.js';
import { selection } from '../data/selection.js';
import { forecastInput, modelFor } from './outcome.js';
import { isSettled, type Plan, requirePlan } from './plan.js';

export const SDES = [
  ['vp', 'Variance preserving (VP)'],
  ['ve', 'Variance exploding (VE)'],
  ['sub-vp', 'Sub-variance preserving (sub-VP)'],
] as const;

export const PREDICTORS = [
  ['exponential', 'Exponential'],
  ['probability-flow', 'Probability flow'],
  ['euler-maruyama', 'Euler-Maruyama'],
  ['reverse-diffusion', 'Reverse diffusion'],
  ['ancestral', 'Ancestral'],
  ['none', 'None'],
] as const;

export const CORRECTORS = [
  ['none', 'None'],
  ['langevin', 'Langevin'],
  ['annealed-langevin', 'Annealed Langevin'],
] as const;

export const STEP_COUNTS = [2, 4, 8, 16, 32, 100];

/** Errors within this share of the best differ by no more than another seed would make them. */
const TIE = 0.03;

export type Trial = Backtest['comparisons'][number] & { seconds: number };

export const varied = signal<'predictor' | 'corrector' | 'steps'>('predictor');

/** The plan's sampler with one setting varied, in each way that can run. */
function variants({ sampling: { sampler }, training }: Plan): Sampler[] {
  if (varied.value === 'steps') return STEP_COUNTS.map((steps) => ({ ...sampler, steps }));
  if (varied.value === 'corrector') {
    const usable = CORRECTORS.filter(([corrector]) => corrector !== 'none' || sampler?.predictor !== 'none');
    return usable.map(([corrector]) => ({ ...sampler, corrector }));
  }
  const unusable = ['none', training.sde === 'sub-vp' && 'ancestral'];
  return PREDICTORS.filter(([name]) => !unusable.includes(name)).map(([predictor]) => ({ ...sampler, predictor }));
}

export const samplerComparison = createJob({
  owner: selection,
  input: forecastInput,
  isReady: () => isSettled.value,
  async work(_, reporting) {
    const plan = requirePlan();
    const options = { ...plan.sampling, samples: plan.choices.advanced.samples, ...reporting };
    const { comparisons } = await backtest(plan.history, { ...plan.training, ...options, compare: variants(plan) });
    const model = await modelFor(plan, reporting);
    const forecastWith = (sampler?: Sampler) =>
      model.forecast(plan.history, { ...options, future: plan.future, sampler });
    const trials: Trial[] = [];
    // Each time is that of one whole forecast. A first one warms the workers up.
    await forecastWith(options.sampler);
    for (const comparison of comparisons) {
      const start = performance.now();
      await forecastWith(comparison.sampler);
      trials.push({ ...comparison, seconds: (performance.now() - start) / 1000 });
    }
    return trials;
  },
});

export const samplerName = (wanted: string) =>
  [...PREDICTORS, ...CORRECTORS].find(([value]) => value === wanted)?.[1] ?? wanted;

export const inSeconds = ({ seconds }: Trial) =>
  `${seconds.toLocaleString(undefined, { maximumSignificantDigits: 2 })} s`;

export function samplerVerdict(trials: Trial[]): string {
  const best = Math.min(...trials.map(({ crps }) => crps));
  const level = trials.filter(({ crps }) => crps <= best * (1 + TIE)).sort((a, b) => a.seconds - b.seconds);
  if (!level[0]) return 'The held-back rows have nothing to measure an error against.';
  const { predictor, corrector, steps } = level[0].sampler;
  const corrected = corrector === 'none' ? '' : ` and the ${samplerName(corrector)} corrector`;
  const choice = `${samplerName(predictor)} with ${steps} steps${corrected} (${inSeconds(level[0])})`;
  if (level.length === 1) return `Verdict: ${choice} has clearly the lowest error.`;
  const which = level.length === trials.length ? 'all are' : `${level.length} of the ${trials.length} are`;
  return `Verdict: ${which} within ${percent(TIE)} of the lowest error, so take the quickest of them: ${choice}.`;
}
