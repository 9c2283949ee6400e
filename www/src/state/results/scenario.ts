// "What if?": the same model and the same random draws, under other future values. So paths are compared in pairs.
import { computed } from '@preact/signals-core';
import type { Forecast, SampleOptions } from 'scoregrad-wasm';
import { createJob } from '../core/job.js';
import type { Pairs } from '../core/signals.js';
import { columnOf } from '../data/selection.js';
import type { Subject } from '../data/subjects.js';
import { questions } from '../inputs.js';
import { assumed, type Assumption, isComplete, isRefused, timelineOf } from '../plan/assumption.js';
import { outcome, type Outcome } from '../plan/outcome.js';
import { changeFrom, overSteps, type Range, rangeOf } from './figures.js';
import { forecast, members, overridden } from './results.js';

/** A covariate's values in the baseline, or a series' median there. */
export function baselineOf({ plan, forecast: base }: Outcome, name: string): Float64Array {
  return plan.covariates.includes(name) ? columnOf(plan.future!, name).values : base.quantile(0.5, name);
}

export const scenarioChanges = computed(() => {
  const known = new Set(outcome.value?.plan.history.columns.map(({ name }) => name));
  return questions.scenario.value.filter(([name, assumption]) => known.has(name) && isComplete(assumption));
});

function optionsFor(of: Outcome, changes: Pairs<string, Assumption>): Pick<SampleOptions, 'future' | 'given'> {
  const [{ future, covariates }, { time }] = [of.plan, of.forecast];
  const changed = new Map(
    changes.map(([name, assumption]) => {
      // A series' empty cell stays free, to be drawn given the others.
      const isFree = assumption.rule === 'cells' && !covariates.includes(name);
      const base = isFree ? time.map(() => NaN) : baselineOf(of, name);
      return [name, assumed(assumption, timelineOf(of.plan, name, time), base)];
    }),
  );
  const given = [...changed].filter(([name]) => !covariates.includes(name)).map(([name, values]) => ({ name, values }));
  return {
    future: future && {
      time,
      columns: future.columns.map(({ name, values }) => ({ name, values: changed.get(name) ?? values })),
    },
    given: given.length > 0 ? { time, columns: given } : undefined,
  };
}

export const simulating = createJob({
  owner: outcome,
  input: () => scenarioChanges.value,
  async work(changes, reporting) {
    const of = outcome.value!;
    const refused = changes.find(([, assumption]) => isRefused(assumption));
    if (refused) throw new Error(`Correct the future values of “${refused[0]}”.`);
    if (changes.length === 0)
      throw new Error('Nothing has been changed yet. Choose a column, and what its future values should be.');
    const sampling = { ...of.plan.sampling, samples: of.forecast.samples };
    return of.model.forecast(of.plan.history, { ...sampling, ...optionsFor(of, changes), ...reporting });
  },
});

/** It is scaled as the overrides scale the baseline, so that they are no part of the difference. */
export const scenario = computed(() =>
  overridden.value.outcomes.reduce<Forecast | undefined>(
    (paths, adjustment) => (typeof adjustment === 'string' ? paths : paths?.adjust(adjustment)),
    simulating.result.value,
  ),
);

export function effectOn(of: Subject) {
  const [before, after] = [forecast.value, scenario.value!].map((paths) =>
    overSteps(paths.sum(of.parts), of.aggregate),
  );
  const [base, changed, difference] = [before!, after!, after!.map((value, path) => value - before![path]!)].map(
    rangeOf,
  ) as [Range, Range, Range];
  return { ...of, base, changed, difference, share: changeFrom(base.median, base.median + difference.median, of.unit) };
}

const sizeOf = ({ base, difference }: ReturnType<typeof effectOn>) =>
  Math.abs(difference.median) / (base.high - base.low || 1);

/** The largest first, against each one's own range. */
export const effects = computed(() => members.value.map(effectOn).sort((a, b) => sizeOf(b) - sizeOf(a)));
