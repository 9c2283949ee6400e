// The forecast by week, month or quarter, with what has already happened and last year beside each period.
import { computed } from '@preact/signals-core';
import { type Period, periodsFrom } from '../../dates.js';
import { DAY, roughLength, stepOf } from '../../words.js';
import { same } from '../core/same.js';
import { type Override, questions } from '../inputs.js';
import { outcome } from '../plan/outcome.js';
import { type Actual, NO_ACTUAL } from './actuals.js';
import { changeFrom, type Range, rangeOf } from './figures.js';
import { adjustmentFor, applyOverrides, endOf, expectedFor } from './overrides.js';
import {
  actuals,
  forecast,
  overridden,
  overrides,
  shown,
  subject,
  subjectActuals,
  subjectForecast,
} from './results.js';

const FINISHED_PERIODS = 2;

export interface BudgetRow {
  start: number;
  label: string;
  actual: Actual;
  /** Undefined for a period that has finished. */
  expected: Range | undefined;
  lastYear: Actual;
  change: number;
}

export const fiscalYearStart = computed(
  () => questions.fiscalYearStart.value ?? shown.value.history.fiscalYearStart ?? 1,
);

/** Those that whole steps fit into, and that a forecast could reach the end of. */
export const periods = computed(() => {
  const { frequency, ahead } = shown.value;
  const step = roughLength(frequency);
  const inMonths = ['month', 'quarter', 'year'].includes(stepOf(frequency).unit);
  return periodsFrom(fiscalYearStart.value).filter(({ frequency: own }) => {
    const length = roughLength(own);
    const isReached = length <= Math.max(DAY, ahead.at(-1)! - ahead[0]!);
    return step <= length && (!inMonths || length % step === 0) && (step < DAY || length > DAY) && isReached;
  });
});

export const period = computed((): Period | undefined => {
  const { time, frequency } = outcome.value!.forecast;
  const reach = time.at(-1)! - time[0]! + roughLength(frequency);
  const usual = reach >= 27 * DAY ? 'P1M' : reach >= 7 * DAY ? 'P1W' : 'P1D';
  const having = (wanted: string | undefined) => periods.value.find((one) => one.frequency === wanted);
  return having(questions.period.value) ?? having(usual) ?? periods.value[0];
});

export const budget = computed(() => {
  const [by, own, { aggregate, unit }] = [period.value!, subjectForecast.value, subject.value];
  const { dateOf, firstDate } = actuals.value;
  const resampled = own.resample(by.frequency, {
    history: shown.value.history,
    aggregate,
    fiscalYearStart: fiscalYearStart.value,
  });
  const current = by.start(dateOf(own.time[0]!));
  const soFar = (start: number) => subjectActuals.value.between(start, by.start(start, 1));
  const finished = (start: number) => (firstDate <= start && start < current ? soFar(start) : NO_ACTUAL);

  function row(start: number, expected?: Range): BudgetRow {
    const [actual, lastYear] = [expected ? soFar(start) : finished(start), finished(by.start(start, -by.perYear))];
    const change = changeFrom(lastYear.comparable, expected?.median ?? actual.comparable, unit);
    return { start, label: by.label(start), actual, expected, lastYear, change };
  }

  const past = Array.from({ length: FINISHED_PERIODS }, (_, at) => row(by.start(current, at - FINISHED_PERIODS)));
  const coming = Array.from(resampled.time, (start, step) =>
    row(start, rangeOf(resampled.total({ steps: [step] }).values)),
  );

  // The period that the forecast stops inside, if any, with the steps that would finish it.
  const last = by.start(dateOf(own.time.at(-1)!));
  const steps = shown.value.ahead.findIndex((time) => dateOf(time) >= by.start(last, 1));
  const unfinished =
    last !== resampled.time.at(-1) && steps !== own.time.length ? { label: by.label(last), steps } : undefined;
  const notes = resampled.notes.slice(own.notes.length);
  const aboutLast = unfinished && notes.findLast(({ code }) => code === 'partial-period');
  return {
    rows: [...past.filter(({ actual }) => !Number.isNaN(actual.value)), ...coming],
    unfinished,
    notes: notes.filter((note) => note !== aboutLast),
  };
});

const isSameTarget = (a: Override, b: Override) =>
  same([a.parts, a.frequency, a.start], [b.parts, b.frequency, b.start]);

/** Sets the subject's figure for a row of the budget. Gives the reason if that cannot be done. */
export function setOverride({ start, label }: BudgetRow, value: number): string | undefined {
  const { id, name, parts } = subject.value;
  const override = { id, subject: name, parts, frequency: period.value!.frequency, start, label, value };
  const others = overrides.value.filter((other) => !isSameTarget(other, override));
  const before = applyOverrides(others, outcome.value!.forecast, shown.value).forecast;
  const adjustment = adjustmentFor(override, before, shown.value);
  if (typeof adjustment === 'string') return adjustment;
  questions.overrides.value = [...others, override];
  return undefined;
}

export function removeOverride(override: Override): void {
  questions.overrides.value = overrides.value.filter((other) => other !== override);
}

/** Each override of a period that has not finished, with why it is not applied, or with the figure that later ones have moved it to. */
export const overrideStates = computed(() =>
  overrides.value.flatMap<{ override: Override; problem?: string; movedTo?: number }>((override, at) => {
    const adjustment = overridden.value.outcomes[at]!;
    if (endOf(override) <= actuals.value.dateOf(forecast.value.time[0]!)) return [];
    if (typeof adjustment === 'string') return { override, problem: adjustment };
    const now = expectedFor(override, forecast.value.sum(override.parts, override.subject), shown.value);
    return { override, movedTo: Math.abs(now - override.value) > 1e-3 * Math.abs(override.value) ? now : undefined };
  }),
);
