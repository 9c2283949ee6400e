// The figures of the overview, one row for each series.
import type { Combine } from '../data/measures.js';
import { actual, changeFrom, overPeriod, pastPeriods, type Range, rangeOf } from './figures.js';
import type { Session } from './session.js';

export interface OverviewRow extends Range {
  name: string;
  combine: Combine;
  unit: string | undefined;
  /** Against the last period of the same length. */
  growth: number;
  /** Half the 90% range, as a share of the mean. */
  uncertainty: number;
  /** The backtest's error of the median, as a share of the real values. */
  error: number;
  /** What covers the lead time's total at the service level. NaN for what does not accumulate. */
  cover: number;
}

export interface Cover {
  level: number;
  steps: number;
}

export function overviewRows(session: Session, { level, steps }: Cover): OverviewRow[] {
  const { forecast, history } = session;
  const past = new Map(history.columns.map(({ name, values }) => [name, values]));
  const errors = new Map(session.tested()?.series.map(({ name, medianError }) => [name, medianError]));
  const { latest } = pastPeriods(history, forecast);
  const leadTime = Array.from({ length: steps }, (_, step) => step);

  return forecast.series.map((name) => {
    const measure = session.measureOf(name);
    const { combine, unit } = measure;
    const figures = overPeriod(forecast, name, combine);
    const range = rangeOf(figures);
    const mean = figures.reduce((sum, figure) => sum + figure, 0) / figures.length;
    const needed = combine === 'sum' ? forecast.total({ series: [name], steps: leadTime }) : undefined;
    const cover = needed?.quantile(level) ?? NaN;
    return {
      ...range,
      name,
      combine,
      unit,
      growth: changeFrom(
        actual(
          latest.map((row) => past.get(name)![row]!),
          combine,
        ),
        range.median,
        measure,
      ),
      uncertainty: (range.high - range.low) / 2 / Math.abs(mean),
      error: errors.get(name) ?? NaN,
      // Part of a unit cannot be stocked.
      cover: needed?.values.every(Number.isInteger) ? Math.ceil(cover - 1e-9) : cover,
    };
  });
}

export type SortKey = 'name' | 'median' | 'growth' | 'uncertainty' | 'error' | 'cover';

/** Rows that lack the figure come last, whichever way the rest run. */
export function sorted(rows: OverviewRow[], key: SortKey, descending: boolean): OverviewRow[] {
  const sign = descending ? -1 : 1;
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  if (key === 'name') return rows.toSorted((a, b) => sign * compare(a.name, b.name));
  const known = rows.filter((row) => Number.isFinite(row[key]));
  known.sort((a, b) => sign * (a[key] - b[key] || a.high - b.high));
  return [...known, ...rows.filter((row) => !Number.isFinite(row[key]))];
}
