// The future of the columns that are known in advance: from the file where it has rows, and else set here.
import type { Table } from 'scoregrad-wasm';
import { type Selection, valuesOf } from '../data/selection.js';
import { assumed, type Assumption, isComplete, likeliestRule, sentences, timelineOf } from '../future/assumption.js';
import { createEditor } from '../future/editor.js';
import { div, el, fill, hint } from '../ui/dom.js';
import { span } from '../words.js';

/** NaN at the times for which the file has no value. */
function fromFile({ future }: Selection, name: string, times: Float64Array): Float64Array {
  if (!future) return times.map(() => NaN);
  const values = valuesOf(future, name);
  const byTime = new Map(Array.from(future.time, (time, row) => [time, values[row]!]));
  return times.map((time) => byTime.get(time) ?? NaN);
}

export function createDrivers(onChange: () => void) {
  const chosen = new Map<string, Assumption>();
  const editor = createEditor(['last', 'season', 'usual', 'percent', 'value', 'cells'], chosen, onChange);
  const about = hint();
  const root = el(
    'fieldset',
    { hidden: true },
    el('legend', {}, 'Known in advance'),
    div('stack tight', about, editor.root),
  );

  function columnOf(selection: Selection, name: string, times: Float64Array) {
    const [line, known] = [timelineOf(selection, name, times), fromFile(selection, name, times)];
    const initial: Assumption = { rule: likeliestRule(line) };
    const own = chosen.get(name);
    const assumption = own && isComplete(own) ? own : initial;
    const withFile = (values: Float64Array) =>
      values.map((value, step) => (Number.isNaN(known[step]) ? value : known[step]!));
    const base = withFile(assumed(initial, line, known));
    const values = assumed(assumption, line, base);
    const isLacking = known.some(Number.isNaN);
    const hasEmptyCells =
      assumption.rule === 'cells' &&
      known.some((value, step) => Number.isNaN(value) && !assumption.cells!.has(times[step]!));
    return {
      name,
      initial,
      assumption,
      base,
      isLacking,
      hasEmptyCells,
      values: isLacking && assumption.rule === 'cells' ? values : withFile(values),
    };
  }

  return {
    root,
    forget: () => chosen.clear(),

    /** Shows the controls if the file lacks a value at one of `times`. */
    use(selection: Selection, times: Float64Array): void {
      const names = selection.covariates.filter((name) => fromFile(selection, name, times).some(Number.isNaN));
      root.hidden = names.length === 0;
      if (root.hidden) return;
      const covered = fromFile(selection, names[0]!, times).findIndex(Number.isNaN);
      const reach =
        covered > 0 ? `values for the first ${span(covered, selection.frequency)} only` : 'no future values';
      fill(about, `The file has ${reach}. Say what to assume, and the forecast will follow it.`);
      editor.offer({
        names,
        measures: selection.measures,
        clock: selection,
        times,
        initial: (name) => columnOf(selection, name, times).initial,
        base: (name) => columnOf(selection, name, times).base,
      });
    },

    /** The table for the `future` option, and what in it was assumed. */
    plan(selection: Selection, times: Float64Array): { future: Table | undefined; assumed: string[] } {
      const columns = selection.covariates.map((name) => columnOf(selection, name, times));
      const words = (some: typeof columns, which: 'assumption' | 'initial') =>
        sentences(
          some.map((column) => [column.name, column[which]]),
          selection.frequency,
        );
      return {
        future:
          columns.length > 0
            ? { time: times, columns: columns.map(({ name, values }) => ({ name, values })) }
            : undefined,
        assumed: [
          ...words(
            columns.filter(({ isLacking }) => isLacking),
            'assumption',
          ),
          ...words(
            columns.filter(({ hasEmptyCells }) => hasEmptyCells),
            'initial',
          ).map((rest) => `In the empty cells: ${rest}`),
        ],
      };
    },
  };
}
