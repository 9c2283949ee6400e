// A backtest's scores in plain words, as frank about a bad result as about a good one.
import type { Backtest, Scores, SeriesScores } from 'scoregrad-wasm';
import { percent, span } from '../../words.js';

export interface Verdict {
  figure: string;
  meaning: string;
  tone: 'good' | 'poor' | '';
}

/** A few windows cannot tell apart errors that differ by less than this share. */
const TIE = 0.1;
/** Nor is a gain of less than this worth a word. */
const NO_GAIN = 0.03;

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

/**
 * Against the better of two simple rules: the last value, and the last season. It compares the medians' errors, since
 * the CRPS would flatter the model beside rules that have no bands.
 */
export function accuracyVerdict(result: Backtest, frequency: string, series?: number): Verdict {
  const of = (scores: Scores): SeriesScores => (series === undefined ? scores : scores.series[series]!);
  const [own, last, seasonal] = [of(result), of(result.naive), of(result.seasonalNaive)];
  const isSeasonal = seasonal.medianError < last.medianError;
  const rival = isSeasonal ? seasonal : last;
  const rule = isSeasonal ? `repeating the last ${span(result.seasonalNaive.season, frequency)}` : 'the last value';
  const ratio = own.medianError === rival.medianError ? 1 : own.medianError / rival.medianError;
  if (Number.isNaN(ratio))
    return { figure: 'Unknown', meaning: 'The held-back rows have nothing to measure an error against.', tone: '' };
  const meaning = `The median missed by ${miss(own)} of the real values, and ${rule} by ${miss(rival)}.`;
  if (ratio < 1 - TIE) return { figure: `${percent(1 - ratio)} less error than ${rule}`, meaning, tone: 'good' };
  if (ratio < 1 - NO_GAIN) return { figure: `Not clearly better than ${rule}`, meaning, tone: '' };
  if (ratio <= 1 + TIE) return { figure: `No better than ${rule}`, meaning, tone: '' };
  return { figure: `Worse than ${rule}`, meaning, tone: 'poor' };
}
