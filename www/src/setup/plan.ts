import type { FitOptions, Forecast, Model, SampleOptions } from 'scoregrad-wasm';
import type { Selection } from '../data/selection.js';

/** The data and settings at the moment a job starts. Later changes on the page do not reach it. */
export interface Plan extends Selection {
  training: FitOptions;
  sampling: SampleOptions;
  /** The times after the history, as far as any forecast could reach. */
  ahead: Float64Array;
  /** What was assumed about the covariates' future, in sentences. */
  assumed: string[];
  /** The days to mark on charts. */
  holidays: { time: number; name: string }[];
}

export interface Outcome extends Plan {
  model: Model;
  /** Whether the model came from a file, and was not trained on this history. */
  loaded: boolean;
  forecast: Forecast;
}

export const MOST_STEPS_AHEAD = 2000;
