// "How it works": the real sampler, move by move, on two of the user's series.
import { computed, signal } from '@preact/signals-core';
import { fit, type Model, type Sampler, type Sde } from 'scoregrad-wasm';
import { createJob, type Reporting } from '../core/job.js';
import { rememberLast } from '../core/same.js';
import { outcome, type Outcome } from '../plan/outcome.js';
import { tellingLinks } from './checks.js';
import { withUnlinkedStart } from './cloud.js';

const DOTS = 400;

export interface Demo extends Pick<Sampler, 'predictor' | 'corrector' | 'steps'> {
  across: string;
  up: string;
  sde: Sde;
}

export const demoChoices = signal<Partial<Demo>>({});

export const demo = computed((): Demo | undefined => {
  if (!outcome.value || outcome.value.forecast.series.length < 2) return undefined;
  const { forecast, model } = outcome.value;
  const parts = forecast.series.filter((name) => !forecast.totals.includes(name));
  const pair = tellingLinks.value[0]?.series ?? (parts.length > 1 ? parts : forecast.series);
  const { across, up, ...chosen } = demoChoices.value;
  const known = (name: string | undefined) => forecast.series.find((one) => one === name);
  const usual = { sde: model.info.sde, steps: 8, predictor: 'exponential', corrector: 'annealed-langevin' } as const;
  return { ...usual, ...chosen, across: known(across) ?? pair[0]!, up: known(up) ?? pair[1]! };
});

const lastModel = rememberLast<Model>();

/** The forecast's own model where it can serve. Another SDE needs a new one, trained on the same columns and calendar. */
async function modelUnder(sde: Sde, { model, plan }: Outcome, reporting: Reporting): Promise<Model> {
  const isTraceable = model.info.preset === 'default';
  if (isTraceable && model.info.sde === sde) return model;
  const options = {
    ...plan.training,
    sde,
    pretrained: undefined,
    ...(!isTraceable && { preset: undefined, encoder: undefined, training: undefined }),
  };
  return lastModel([model, sde], () => fit(plan.history, { ...options, ...reporting }));
}

export const tracing = createJob({
  owner: outcome,
  input: () => demo.value,
  async work(asked, reporting) {
    const [{ across, up, sde, ...sampler }, of] = [asked!, outcome.value!];
    if (across === up) throw new Error('Choose two different series.');
    const model = await modelUnder(sde, of, reporting);
    const options = { series: [across, up], samples: DOTS, sampler, future: of.plan.future, signal: reporting.signal };
    return withUnlinkedStart(await model.trace(of.plan.history, options));
  },
});
