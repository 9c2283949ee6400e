// The forecast that was made, with the plan that it was made for.
import { computed } from '@preact/signals-core';
import { fit, type Forecast, type Model } from 'scoregrad-wasm';
import { createJob, type Reporting } from '../core/job.js';
import { rememberLast } from '../core/same.js';
import { readableSource } from '../data/reading.js';
import { savedModel } from '../inputs.js';
import { forTraining, isSettled, plan, type Plan, requirePlan } from './plan.js';

export interface Outcome {
  plan: Plan;
  model: Model;
  /** Whether the model came from a file of its own, and was not trained on this history. */
  isLoaded: boolean;
  forecast: Forecast;
}

const learnedFrom = ({ history, training }: Plan) => ({ history: forTraining(history), training });

const lastModel = rememberLast<Model>();

/** The last model trained serves again until the data or a training setting changes. */
export function modelFor(of: Plan, reporting: Reporting): Promise<Model> {
  const key = [learnedFrom(of), of.sampling.device];
  return lastModel(key, () => fit(of.history, { ...of.training, ...of.sampling, ...reporting }));
}

/** What a forecast depends on. */
export function forecastInput() {
  if (!plan.value) return undefined;
  const { sampling, future } = plan.value;
  return { ...learnedFrom(plan.value), sampling, future, loaded: savedModel.value };
}

export const forecasting = createJob({
  owner: readableSource,
  input: forecastInput,
  isReady: () => isSettled.value,
  async work(_, reporting): Promise<Outcome> {
    const [own, loaded] = [requirePlan(), savedModel.value?.model];
    const model = loaded ?? (await modelFor(own, reporting));
    const forecast = await model.forecast(own.history, { ...own.sampling, future: own.future, ...reporting });
    return { plan: own, model, isLoaded: loaded !== undefined, forecast };
  },
});

export const outcome = forecasting.result;

/** The outcome's plan, with the latest answers about its columns as long as they leave the forecast current. */
export const shownPlan = computed(
  () => outcome.value && (forecasting.isOutdated.value ? outcome.value.plan : plan.value),
);
