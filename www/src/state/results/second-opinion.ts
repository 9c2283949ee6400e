// Whether the second opinion helped: the same backtest once more, without it.
import { backtest, type Scores } from 'scoregrad-wasm';
import { percent } from '../../words.js';
import { createJob } from '../core/job.js';
import { outcome } from '../plan/outcome.js';
import { samplingForChecks } from './checks.js';
import type { Verdict } from './verdict.js';

/** A few windows cannot tell apart two versions of one model that differ by less than this share. */
const TIE = 0.02;

export const testingAlone = createJob({
  owner: outcome,
  input: () => undefined,
  work(_, reporting) {
    const { history, training } = outcome.value!.plan;
    return backtest(history, {
      ...training,
      ...samplingForChecks(outcome.value!),
      pretrained: undefined,
      ...reporting,
    });
  },
});

export function opinionVerdict(both: Scores, alone: Scores, weight: number): Verdict {
  const ratio = both.crps === alone.crps ? 1 : both.crps / alone.crps;
  if (Number.isNaN(ratio))
    return { figure: 'Unknown', meaning: 'The held-back rows have nothing to measure an error against.', tone: '' };
  const meaning = `That is against the same test without it. It has ${percent(weight)} of the say in your forecast.`;
  if (ratio < 1 - TIE) return { figure: `Helped: ${percent(1 - ratio)} less error`, meaning, tone: 'good' };
  if (ratio > 1 + TIE) return { figure: `Hurt: ${percent(ratio - 1)} more error`, meaning, tone: 'poor' };
  return { figure: 'Made no clear difference', meaning, tone: '' };
}
