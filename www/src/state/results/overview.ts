// Every series or group with its figure, and the amount that covers its demand.
import { computed } from '@preact/signals-core';
import { percent, spanAhead } from '../../words.js';
import type { Subject } from '../data/subjects.js';
import { questions } from '../inputs.js';
import { outcome } from '../plan/outcome.js';
import { pathsFor } from '../plan/paths.js';
import { testing } from './checks.js';
import { changeFrom, combined, FIGURES, overSteps, type Range, rangeOf } from './figures.js';
import { actuals, forecast, members } from './results.js';

export interface OverviewRow extends Range, Subject {
  /** Against the last period of the same length. */
  growth: number;
  /** Half the 90% range, as a share of the mean. */
  uncertainty: number;
  /** The backtest's error of the median, as a share of the real values. */
  error: number;
  /** What covers the lead time's total at the service level. NaN for what does not accumulate. */
  cover: number;
}

export type SortKey = 'name' | 'median' | 'growth' | 'uncertainty' | 'error' | 'cover';

/** In steps. NaN while the entry is refused. */
export const leadTime = computed(() => {
  const [asked, { length }] = [questions.leadTime.value, outcome.value!.forecast.time];
  return asked === undefined ? length : asked <= length ? asked : NaN;
});

const figures = computed(() => {
  const { latest } = actuals.value.pastPeriods(forecast.value.time);
  return members.value.map((member) => {
    const totals = overSteps(forecast.value.sum(member.parts), member.aggregate);
    const range = rangeOf(totals);
    return {
      ...member,
      ...range,
      growth: changeFrom(actuals.value.about(member).inRows(latest).comparable, range.median, member.unit),
      uncertainty: (range.high - range.low) / 2 / Math.abs(combined(totals, 'mean')),
    };
  });
});

export const overview = computed((): OverviewRow[] => {
  const errors = new Map(testing.result.value?.series.map(({ name, medianError }) => [name, medianError]));
  const steps = Array.from({ length: leadTime.value }, (_, step) => step);
  return figures.value.map((row) => {
    const needed =
      row.aggregate === 'sum' && steps.length > 0 ? forecast.value.total({ series: row.parts, steps }) : undefined;
    const cover = needed?.quantile(questions.serviceLevel.value) ?? NaN;
    return {
      ...row,
      error: (row.parts.length === 1 ? errors.get(row.parts[0]!) : undefined) ?? NaN,
      // Part of a unit cannot be stocked.
      cover: needed?.values.every(Number.isInteger) ? Math.ceil(cover - 1e-9) : cover,
    };
  });
});

/** The paths that the service level needs, if that is clearly more than were drawn. */
export const pathsWanted = computed(() => {
  const { time, series, samples } = outcome.value!.forecast;
  const wanted = pathsFor(questions.serviceLevel.value, time.length * series.length);
  return wanted > 1.5 * samples ? wanted : undefined;
});

/** Rows that lack the figure come last, whichever way the rest run. */
export function sorted(rows: OverviewRow[], key: SortKey, descending: boolean): OverviewRow[] {
  const sign = descending ? -1 : 1;
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  if (key === 'name') return rows.toSorted((a, b) => sign * compare(a.name, b.name));
  const known = rows.filter((row) => Number.isFinite(row[key]));
  known.sort((a, b) => sign * (a[key] - b[key] || a.high - b.high));
  return [...known, ...rows.filter((row) => !Number.isFinite(row[key]))];
}

export function overviewSheet(rows: OverviewRow[]): (string | number)[][] {
  const lead = Number.isNaN(leadTime.value) ? '' : ` ${spanAhead(forecast.value, leadTime.value)}`;
  const covers = `Covers${lead} at ${percent(questions.serviceLevel.value)}`;
  const body = rows.map(({ name, aggregate, median, low, high, growth, uncertainty, error, cover }) => [
    name,
    FIGURES[aggregate],
    ...[median, low, high, growth, uncertainty, error, cover].map((value) => (Number.isFinite(value) ? value : NaN)),
  ]);
  return [['Series', 'Measure', 'Median', '5%', '95%', 'Growth', 'Uncertainty', 'Backtest error', covers], ...body];
}
