// Scores one trained model under several samplers, on held-back rows.
import { backtest, type Backtest, type Sampler } from 'scoregrad-wasm';
import { div, el, fill, hint, table } from '../ui/dom.js';
import { choice } from '../ui/fields.js';
import { createTask } from '../ui/task.js';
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

function scoreTable({ comparisons }: Backtest): HTMLElement {
  const nameOf = (wanted: string) => [...PREDICTORS, ...CORRECTORS].find(([value]) => value === wanted)?.[1] ?? wanted;
  const rows = comparisons.map(({ sampler, crps, crpsSum, coverage90 }) => [
    nameOf(sampler.predictor),
    nameOf(sampler.corrector),
    String(sampler.steps),
    score(crps),
    score(crpsSum),
    percent(coverage90),
  ]);
  return table(
    'Sampler comparison',
    ['Sampler', 'Corrector', 'Steps', 'Error (CRPS)', 'Error of the total', '90% band held'],
    rows,
  );
}

export function createComparison(currentPlan: () => Plan, fields: HTMLElement) {
  const varied = choice('Vary the', [
    ['predictor', 'Sampler'],
    ['corrector', 'Corrector'],
    ['steps', 'Number of steps'],
  ]);
  const result = div('slot');
  const task = createTask({
    label: 'Compare samplers',
    failure: 'The comparison could not be made.',
    fields,
    secondary: true,
    async work(reporting) {
      const plan = currentPlan();
      fill(
        result,
        scoreTable(
          await backtest(plan.history, {
            ...plan.training,
            ...plan.sampling,
            compare: variants(varied.value(), plan),
            ...reporting,
          }),
        ),
      );
    },
  });
  const about = hint(
    'Trains once on your earlier rows, then scores each variant on the latest ones. A lower error is better. This can take minutes.',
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
