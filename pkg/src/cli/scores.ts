// Scores as rows.
import type { Scores, ScoresWithBias } from 'scoregrad-wasm';

export const MEASURES = ['crps', 'crpsSum', 'medianError', 'coverage50', 'coverage90', 'energyScore'] as const;

/** The first row is overall, and has no name. */
export function scoreRows(scores: Scores, measures: readonly Exclude<keyof ScoresWithBias, 'series'>[]) {
  return [{ ...scores, name: '' }, ...scores.series].map((part) => [
    part.name,
    ...measures.map((measure) => (part as Partial<ScoresWithBias>)[measure] ?? NaN),
  ]);
}
