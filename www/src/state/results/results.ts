// What all the results share: the forecast with its overrides, and what it is being asked about.
import { computed } from '@preact/signals-core';
import { stable } from '../core/same.js';
import {
  contentsOf,
  doubtAbout,
  groupKeys,
  groupsOf,
  seriesOf,
  type Subject,
  subjectOf,
  targetColumns,
  totalsOf,
} from '../data/subjects.js';
import { questions } from '../inputs.js';
import { outcome, shownPlan } from '../plan/outcome.js';
import { actualsOf } from './actuals.js';
import { applyOverrides } from './overrides.js';

export const OWN_TOTAL = 'own';

// These are read only while there is an outcome.
export const shown = computed(() => shownPlan.value!);
export const actuals = computed(() => actualsOf(shown.value));

/** An override of a total or a group takes in the series that have joined it since. */
export const overrides = computed(() => {
  if (questions.overrides.value.length === 0) return [];
  const current = [...totals.value, ...keys.value.flatMap((key) => groupsOf(shown.value, sums.value, key))];
  return questions.overrides.value.map((override) => {
    const now = current.find(({ id }) => id === override.id);
    return now ? { ...override, subject: now.name, parts: now.parts } : override;
  });
});

export const overridden = computed(() => applyOverrides(overrides.value, outcome.value!.forecast, shown.value));
export const forecast = computed(() => overridden.value.forecast);

/** The series that the model found to be totals, unless the user has said that they are not. */
export const sums = stable(() => {
  const denied = Object.entries(shown.value.choices.read.totals ?? {}).flatMap(([name, parts]) =>
    parts.length > 0 ? [] : name,
  );
  return outcome.value!.forecast.totals.filter((name) => !denied.includes(name));
});

export const keys = computed(() => groupKeys(shown.value, sums.value));
export const groupBy = computed(() => keys.value.find((key) => key === questions.groupBy.value));
export const totals = computed(() => totalsOf(shown.value, sums.value));

/** The groups, or without a key to group by, the series. */
export const members = computed(() =>
  groupBy.value ? groupsOf(shown.value, sums.value, groupBy.value) : seriesOf(shown.value),
);

const ownColumns = computed(() => {
  const ticked = new Set(questions.ownTotal.value);
  return targetColumns(shown.value).filter(({ name }) => ticked.has(name));
});

export const ownDoubt = computed(() => doubtAbout(ownColumns.value, sums.value));

export const subjects = computed(() => {
  const own = ownColumns.value.length > 0 ? [subjectOf(OWN_TOTAL, 'Your own total', ownColumns.value)] : [];
  return [...totals.value, ...own, ...members.value];
});

export const subject = stable(
  () => subjects.value.find(({ id }) => id === questions.subject.value) ?? subjects.value[0]!,
);

export const contents = (of: Subject) => contentsOf(of, shown.value, sums.value);

/** The subject as a forecast of one series, and its past. */
export const subjectForecast = computed(() => forecast.value.sum(subject.value.parts, subject.value.name));
export const subjectActuals = computed(() => actuals.value.about(subject.value));
export const subjectHistory = computed(() => subjectActuals.value.history());
