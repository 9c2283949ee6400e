import type { FitOptions, Forecast, Model, SampleOptions } from 'scoregrad-wasm';
import type { Selection } from '../data/selection.js';
import { stepOf } from '../words.js';

/** The data and settings at the moment a job starts. Later changes on the page do not reach it. */
export interface Plan extends Selection {
  training: FitOptions;
  sampling: SampleOptions;
}

export interface Outcome extends Plan {
  model: Model;
  /** Whether the model came from a file, and was not trained on this history. */
  loaded: boolean;
  forecast: Forecast;
}

export const MOST_STEPS_AHEAD = 2000;

/** A natural span to look ahead, in each unit. */
const LOOK_AHEAD: Record<string, number> = {
  second: 60,
  minute: 1440,
  hour: 48,
  day: 28,
  'business day': 20,
  week: 13,
  month: 12,
  quarter: 8,
  year: 5,
};

/** As far as the future is known, or else a natural span that is short beside the history. */
export function suggestHorizon({ frequency, history, future }: Selection): number {
  if (future) return Math.min(MOST_STEPS_AHEAD, future.time.length);
  const { size, unit } = stepOf(frequency);
  const natural = Math.max(4, Math.round((LOOK_AHEAD[unit] ?? 12) / size));
  return Math.max(1, Math.min(natural > 96 ? 60 : natural, Math.floor(history.time.length / 5)));
}
