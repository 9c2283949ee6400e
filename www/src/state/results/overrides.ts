// Periods whose figure the user has set by judgement.
import type { Forecast } from 'scoregrad-wasm';
import { dateFinder, periodsFrom } from '../../dates.js';
import { type Clock, roughLength } from '../../words.js';
import type { Override } from '../inputs.js';
import type { Selection } from '../data/selection.js';
import { rangeOf } from './figures.js';

export interface Adjustment {
  series: string[];
  steps: number[];
  factor: number;
}

type Past = Clock & Pick<Selection, 'history'>;

const fiscalYearStartOf = ({ start }: Override) => new Date(start).getUTCMonth() + 1;

const periodOf = (override: Override) =>
  periodsFrom(fiscalYearStartOf(override)).find(({ frequency }) => frequency === override.frequency)!;
export const endOf = (override: Override) => periodOf(override).start(override.start, 1);

/** The period's median with its actuals so far, or NaN if the forecast does not reach its end. */
export function expectedFor(override: Override, forecast: Forecast, { history }: Past): number {
  const { aggregate } = history.columns.find(({ name }) => name === override.parts[0])!;
  const options = { history, aggregate, fiscalYearStart: fiscalYearStartOf(override) };
  const resampled = forecast.resample(override.frequency, options);
  const step = resampled.time.indexOf(override.start);
  return step < 0 ? NaN : rangeOf(resampled.total({ steps: [step] }).values).median;
}

/** The scaling of the period's steps that gives it the override's figure, or why there is none. */
export function adjustmentFor(override: Override, forecast: Forecast, of: Past): Adjustment | string {
  const { parts, start, value } = override;
  const present = new Set(forecast.series);
  if (!parts.every((part) => present.has(part))) return 'This forecast lacks some of its series.';
  const [period, end] = [periodOf(override), endOf(override)];
  const dates = forecast.time.map(dateFinder(of));
  const steps = [...dates.keys()].filter((step) => dates[step]! >= start && dates[step]! < end);
  if (roughLength(of.frequency) > roughLength(period.frequency)) return `This forecast has no ${period.name}s.`;
  const total = forecast.sum(parts, override.subject);
  const under = (factor: number) => expectedFor(override, total.adjust({ steps, factor }), of);
  if (steps.length === 0 || Number.isNaN(under(1))) return `This forecast does not cover that ${period.name}.`;

  // What has already happened stays, so the figure is not in proportion to the factor. Secant steps find it.
  let [before, factor] = [0, 1];
  for (let tries = 0; tries < 8 && factor >= 0 && factor < Infinity; tries++) {
    const figure = under(factor);
    if (Math.abs(figure - value) <= 1e-9 * Math.abs(value)) return { series: parts, steps, factor };
    [before, factor] = [factor, factor + ((value - figure) * (factor - before)) / (figure - under(before))];
  }
  const isClose = factor >= 0 && factor < Infinity && Math.abs(under(factor) - value) <= 1e-4 * Math.abs(value);
  if (isClose) return { series: parts, steps, factor };
  return `Scaling the rest of that ${period.name} cannot give this figure. It may be less than has already happened.`;
}

/** Applies the overrides in turn. Each gives its adjustment, or the reason why it has none. */
export function applyOverrides(overrides: Override[], base: Forecast, of: Past) {
  let forecast = base;
  const outcomes = overrides.map((override) => {
    const adjustment = adjustmentFor(override, forecast, of);
    if (typeof adjustment !== 'string') forecast = forecast.adjust(adjustment);
    return adjustment;
  });
  return { forecast, outcomes };
}
