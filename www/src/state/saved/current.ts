// What the saved file holds of the results on show.
import { namesOf } from '../data/columns.js';
import { type Choices, questions, type Role } from '../inputs.js';
import { isRefused } from '../plan/assumption.js';
import { outcome } from '../plan/outcome.js';
import type { Plan } from '../plan/plan.js';
import { overridden, overrides, shown } from '../results/results.js';
import type { Saved } from './format.js';

/** A loaded model fixed these in the user's place. Written as choices, they train its like on newer data. */
function fixedBy({ table, targets, covariates, training, timeZone, choices }: Plan): Partial<Choices> {
  const [isTarget, isCovariate] = [new Set(targets), new Set(covariates)];
  const roleOf = (name: string): Role =>
    isTarget.has(name) ? 'target' : isCovariate.has(name) ? 'covariate' : 'ignored';
  const [days, { preset, sde, encoder }] = [[training.holidays ?? []].flat(), training];
  return {
    roles: namesOf(table.columns).map((name) => [name, roleOf(name)]),
    holidays: days.find((day) => typeof day === 'string'),
    ownDays: days.flatMap((day) =>
      typeof day === 'string' ? [] : { name: day.name, first: day.time, last: day.time },
    ),
    timeZone,
    secondOpinion: training.pretrained !== undefined,
    advanced: { ...choices.advanced, preset, sde, encoder },
  };
}

export function currentSaved(): Saved {
  const [{ model, forecast, isLoaded }, plan] = [outcome.value!, shown.value];
  const choices = { ...plan.choices, ...(isLoaded && fixedBy(plan)) };
  return {
    name: plan.name,
    table: plan.table,
    choices: {
      ...choices,
      assumptions: choices.assumptions.filter(([, assumption]) => !isRefused(assumption)),
      // The next computer may have other devices.
      advanced: { ...choices.advanced, device: undefined },
    },
    questions: {
      ...questions.snapshot(),
      scenario: undefined,
      overrides: overrides.value.filter((_, at) => typeof overridden.value.outcomes[at] !== 'string'),
    },
    model,
    forecast,
  };
}
