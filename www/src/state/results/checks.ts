// The jobs that examine a forecast's model: its backtest, the parts of its median, and its search for anomalies.
import { computed } from '@preact/signals-core';
import { backtest, type Backtest, detectAnomalies } from 'scoregrad-wasm';
import { dateFinder } from '../../dates.js';
import { createJob, type Reporting } from '../core/job.js';
import { rememberLast } from '../core/same.js';
import { questions } from '../inputs.js';
import { outcome, type Outcome } from '../plan/outcome.js';

/** Scores and alarms rest on many steps, so the package's few paths are enough for them. */
export const samplingForChecks = ({ plan }: Outcome) => ({ ...plan.sampling, samples: plan.choices.advanced.samples });

const lastBacktest = rememberLast<Backtest>();

/** It runs once, whether a view or the workbook asks first. */
export function backtestOf(of: Outcome, reporting: Reporting): Promise<Backtest> {
  const options = { ...of.plan.training, ...samplingForChecks(of) };
  return lastBacktest([of.plan.history, options], () => backtest(of.plan.history, { ...options, ...reporting }));
}

export const testing = createJob({
  owner: outcome,
  input: () => undefined,
  work: (_, reporting) => backtestOf(outcome.value!, reporting),
});

export const explaining = createJob({
  owner: outcome,
  input: () => undefined,
  work(_, reporting) {
    const { model, plan } = outcome.value!;
    return model.explain(plan.history, { ...plan.sampling, future: plan.future, ...reporting });
  },
});

export const searching = createJob({
  owner: outcome,
  input: () => ({
    level: questions.alarmLevel.value,
    minDuration: questions.alarmDuration.value,
    date: questions.alarmsFrom.value,
  }),
  async work({ date, ...asked }, reporting) {
    const { model, plan, isLoaded } = outcome.value!;
    if ([date, asked.minDuration].some(Number.isNaN)) throw new Error('Correct the marked entry.');
    const dateOf = plan.frequency === 'index' ? (step: number) => step : dateFinder(plan);
    const from = date === undefined ? undefined : (plan.history.time.find((time) => dateOf(time) >= date) ?? date);
    const options = { ...samplingForChecks(outcome.value!), ...asked, from, ...reporting };
    return isLoaded
      ? model.detectAnomalies(plan.history, options)
      : detectAnomalies(plan.history, { ...plan.training, ...options });
  },
});

/** The model's links, without the obvious ones between a total and its parts. */
export const tellingLinks = computed(() => {
  const { model, forecast } = outcome.value!;
  return model.info.links.filter(({ series }) => !series.some((name) => forecast.totals.includes(name)));
});
