// A backtest's scores in plain words, as frank about a bad result as about a good one.
import type { Backtest, SeriesScores } from 'scoregrad-wasm';
import { percent, span, stepName } from '../words.js';

export interface Verdict {
  figure: string;
  meaning: string;
  tone: 'good' | 'poor' | '';
}

/** Errors that differ by less than this share are called the same. */
const TIE = 0.02;

const miss = ({ medianError }: SeriesScores) =>
  medianError.toLocaleString(undefined, { style: 'percent', maximumSignificantDigits: 2 });

export function coverageVerdict({ coverage90, coverage50 }: SeriesScores): Verdict {
  const figure = `${percent(coverage90)} of the time`;
  const inner = `The 50% band held ${percent(coverage50)} of the time.`;
  if (Number.isNaN(coverage90))
    return { figure: 'Unknown', meaning: 'The held-back rows have no values to compare with.', tone: '' };
  if (coverage90 < 0.83)
    return {
      figure,
      meaning: `The bands were too narrow, so expect more surprises than they suggest. ${inner}`,
      tone: 'poor',
    };
  if (coverage90 > 0.96) return { figure, meaning: `The bands were wider than they had to be. ${inner}`, tone: '' };
  return { figure, meaning: `That is about what it promises. ${inner}`, tone: 'good' };
}

export function naiveRule({ seasonalNaive: { season } }: Backtest, frequency: string): string {
  return `repeating the last ${season > 1 ? span(season, frequency) : stepName(frequency)}`;
}

/** Compares the medians' errors. The CRPS would flatter the model, since the simple rule has no bands. */
export function accuracyVerdict(own: SeriesScores, naive: SeriesScores): Verdict {
  const ratio = own.medianError === naive.medianError ? 1 : own.medianError / naive.medianError;
  if (Number.isNaN(ratio))
    return { figure: 'Unknown', meaning: 'The held-back rows have nothing to measure an error against.', tone: '' };
  const meaning = `The median missed by ${miss(own)} of the real values, and the simple rule by ${miss(naive)}.`;
  if (Math.abs(ratio - 1) < TIE) return { figure: 'About the same', meaning, tone: '' };
  if (ratio < 1) return { figure: `${percent(1 - ratio)} less error`, meaning, tone: 'good' };
  return {
    figure: Number.isFinite(ratio) ? `${percent(ratio - 1)} more error` : 'More error',
    meaning: `The simple rule did better here. ${meaning}`,
    tone: 'poor',
  };
}
