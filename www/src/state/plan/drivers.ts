// The future of the columns that are known in advance: from the file where it has rows, and else assumed.
import { type Clock, count, moment, stepName } from '../../words.js';
import type { Pairs } from '../core/signals.js';
import { columnOf, type Selection } from '../data/selection.js';
import { assumed, type Assumption, inWords, isComplete, likeliestRule, timelineOf } from './assumption.js';

export interface Driver {
  name: string;
  values: Float64Array;
  /** What holds until the user says otherwise, and the values under it. */
  initial: Assumption;
  base: Float64Array;
  /** The steps for which the file has no value. */
  lacking: number[];
  /** What was assumed and when, to follow the column's name. */
  words: string[];
}

/** NaN at the times for which the file has no value. */
function fromFile({ planned }: Selection, name: string, times: Float64Array): Float64Array {
  if (!planned) return times.map(() => NaN);
  const { values } = columnOf(planned, name);
  const byTime = new Map(Array.from(planned.time, (time, row) => [time, values[row]!]));
  return times.map((time) => byTime.get(time) ?? NaN);
}

/** Nothing where an assumption holds throughout. */
function reach(lacking: number[], times: Float64Array, clock: Clock): string {
  if (lacking.length === times.length) return '';
  const from = moment(times[lacking[0]!]!, clock);
  if (lacking[0]! + lacking.length === times.length) return ` from ${from}, and follows the file before that`;
  return ` in the ${count(lacking.length, stepName(clock.frequency))} that the file leaves empty, the first being ${from}`;
}

export function driversOf(selection: Selection, times: Float64Array, chosen: Pairs<string, Assumption>): Driver[] {
  const byName = new Map(chosen);
  return selection.covariates.map((name) => {
    const [line, known] = [timelineOf(selection, name, times), fromFile(selection, name, times)];
    const lacking = [...known.keys()].filter((step) => Number.isNaN(known[step]));
    const initial: Assumption = { rule: likeliestRule(line) };
    if (lacking.length === 0) return { name, values: known, initial, base: known, lacking, words: [] };

    const own = byName.get(name);
    const assumption = own && isComplete(own) ? own : initial;
    const withFile = (values: Float64Array) =>
      known.map((value, step) => (Number.isNaN(value) ? values[step]! : value));
    const base = withFile(assumed(initial, line, known));
    const values = assumed(assumption, line, base);
    const said = inWords(assumption, selection.frequency);
    if (assumption.rule !== 'cells')
      return {
        name,
        values: withFile(values),
        initial,
        base,
        lacking,
        words: [said + reach(lacking, times, selection)],
      };
    const entered = new Map(assumption.cells);
    const hasEmptyCells = lacking.some((step) => !entered.has(times[step]!));
    const rest = hasEmptyCells ? [`${inWords(initial, selection.frequency)} in the empty cells`] : [];
    return { name, values, initial, base, lacking, words: [said, ...rest] };
  });
}
