// Scores one trained model under several samplers, on held-back rows.
import { backtest, type Backtest, type Model, type Sampler } from 'scoregrad-wasm';
import { div, el, fill, hint, table } from '../ui/dom.js';
import { choice } from '../ui/fields.js';
import { createTask, type Reporting } from '../ui/task.js';
import { percent, score } from '../words.js';
import { CORRECTORS, PREDICTORS } from './advanced.js';
import type { Plan } from './plan.js';

const STEP_COUNTS = [2, 4, 8, 16, 32, 100];

/** The plan's sampler with one setting varied, in each way that can run. */
function variants(varied: keyof Sampler | undefined, { sampling: { sampler }, training }: Plan): Sampler[] {
  if (varied === 'steps') return STEP_COUNTS.map((steps) => ({ ...sampler, steps }));
  if (varied === 'corrector') {
    return CORRECTORS.filter(([corrector]) => corrector !== 'none' || sampler?.predictor !== 'none').map(
      ([corrector]) => ({ ...sampler, corrector }),
    );
  }
  const unusable = ['none', training.sde === 'sub-vp' && 'ancestral'];
  return PREDICTORS.filter(([predictor]) => !unusable.includes(predictor)).map(([predictor]) => ({
    ...sampler,
    predictor,
  }));
}

type Trial = Backtest['comparisons'][number] & { seconds: number };

/** Errors within this share of the best differ by no more than another seed would make them. */
const TIE = 0.03;

const nameOf = (wanted: string) => [...PREDICTORS, ...CORRECTORS].find(([value]) => value === wanted)?.[1] ?? wanted;
const inSeconds = ({ seconds }: Trial) => `${seconds.toLocaleString(undefined, { maximumSignificantDigits: 2 })} s`;

function described({ sampler: { predictor, corrector, steps } }: Trial): string {
  return `${nameOf(predictor)} with ${steps} steps${corrector === 'none' ? '' : ` and the ${nameOf(corrector)} corrector`}`;
}

function verdict(trials: Trial[]): string {
  const best = Math.min(...trials.map(({ crps }) => crps));
  const level = trials.filter(({ crps }) => crps <= best * (1 + TIE)).sort((a, b) => a.seconds - b.seconds);
  if (!level[0]) return 'The held-back rows have nothing to measure an error against.';
  const choice = `${described(level[0])} (${inSeconds(level[0])})`;
  if (level.length === 1) return `Verdict: ${choice} has clearly the lowest error.`;
  const which = level.length === trials.length ? 'all are' : `${level.length} of the ${trials.length} are`;
  return `Verdict: ${which} within ${percent(TIE)} of the lowest error, so take the quickest of them: ${choice}.`;
}

/** Each time is that of one whole forecast. A first one warms the workers up. */
async function timed({ comparisons }: Backtest, model: Model, plan: Plan, reporting: Reporting): Promise<Trial[]> {
  const options = { ...plan.sampling, future: plan.future, ...reporting };
  const trials: Trial[] = [];
  await model.forecast(plan.history, options);
  for (const comparison of comparisons) {
    const start = performance.now();
    await model.forecast(plan.history, { ...options, sampler: comparison.sampler });
    trials.push({ ...comparison, seconds: (performance.now() - start) / 1000 });
  }
  return trials;
}

function scoreTable(trials: Trial[]): HTMLElement {
  const rows = trials.map(({ sampler, crps, crpsSum, coverage90 }, at) => [
    nameOf(sampler.predictor),
    nameOf(sampler.corrector),
    String(sampler.steps),
    score(crps),
    score(crpsSum),
    percent(coverage90),
    inSeconds(trials[at]!),
  ]);
  return table(
    'Sampler comparison',
    ['Sampler', 'Corrector', 'Steps', 'Error (CRPS)', 'Error of the total', '90% band held', 'Time to forecast'],
    rows,
  );
}

export function createComparison(
  currentPlan: () => Promise<Plan>,
  modelFor: (plan: Plan, reporting: Reporting) => Promise<Model>,
  fields: HTMLElement,
) {
  const varied = choice('Vary the', [
    ['predictor', 'Sampler'],
    ['corrector', 'Corrector'],
    ['steps', 'Number of steps'],
  ]);
  const result = div('stack tight');
  const task = createTask({
    label: 'Compare samplers',
    failure: 'The comparison could not be made.',
    fields,
    secondary: true,
    async work(reporting) {
      const plan = await currentPlan();
      const compare = variants(varied.value(), plan);
      const scores = await backtest(plan.history, { ...plan.training, ...plan.sampling, compare, ...reporting });
      const trials = await timed(scores, await modelFor(plan, reporting), plan, reporting);
      fill(result, el('p', { role: 'status' }, verdict(trials)), scoreTable(trials));
    },
  });
  const about = hint(
    'Trains once on your earlier rows, then scores each variant on the latest ones and times it on this device. A lower error is better. This can take minutes.',
  );

  return {
    root: el(
      'fieldset',
      {},
      el('legend', {}, 'Sampler comparison'),
      div('stack', about, div('inline', varied.root, task.trigger), task.status, result),
    ),
    reset(): void {
      task.cancel();
      fill(result);
    },
  };
}
