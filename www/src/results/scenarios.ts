// "What if?": the same model and the same random draws, under other future values.
import type { Forecast, SampleOptions, Table } from 'scoregrad-wasm';
import { soundsLikeDriver } from '../data/measures.js';
import { valuesOf } from '../data/selection.js';
import { assumed, type Assumption, isComplete, sentences, timelineOf } from '../future/assumption.js';
import { createEditor } from '../future/editor.js';
import { bullets, button, div, el, fill, hint } from '../ui/dom.js';
import { createTask } from '../ui/task.js';
import { quoted } from '../words.js';
import { createComparison } from './scenario-report.js';
import type { Session, Tab } from './session.js';

type Change = [name: string, Assumption];

/** A covariate's values in the baseline, or a series' median there. */
function baselineOf({ future, covariates, forecast }: Session, name: string): Float64Array {
  return covariates.includes(name) ? Float64Array.from(valuesOf(future!, name)) : forecast.quantile(0.5, name);
}

function optionsFor(session: Session, changes: Change[]): Pick<SampleOptions, 'future' | 'given'> {
  const {
    future,
    covariates,
    forecast: { time },
  } = session;
  const changed = new Map(
    changes.map(([name, assumption]) => {
      // A series' empty cell stays free, to be drawn given the others.
      const isFree = assumption.rule === 'cells' && !covariates.includes(name);
      const base = isFree ? time.map(() => NaN) : baselineOf(session, name);
      return [name, assumed(assumption, timelineOf(session, name, time), base)];
    }),
  );
  const given: Table['columns'] = [...changed]
    .filter(([name]) => !covariates.includes(name))
    .map(([name, values]) => ({ name, values }));
  return {
    future: future && {
      time,
      columns: future.columns.map(({ name, values }) => ({ name, values: changed.get(name) ?? values })),
    },
    given: given.length > 0 ? { time, columns: given } : undefined,
  };
}

export const scenariosTab: Tab = (session) => {
  const { forecast, covariates, measures, model, history, sampling, frequency } = session;
  const assumptions = new Map<string, Assumption>();
  const changes = () => [...assumptions].filter(([, assumption]) => isComplete(assumption));
  const editor = createEditor(['unchanged', 'percent', 'last', 'value', 'cells'], assumptions, changed);
  const summary = div('notes');
  const stale = el(
    'p',
    { className: 'notice warning', hidden: true },
    'The changes differ from those compared below. Press “Compare with the baseline” again.',
  );
  const comparison = createComparison(session);
  const reset = button('Clear the changes', () => {
    assumptions.clear();
    editor.render();
    changed();
    task.trigger.focus();
  });
  let edits = 0;

  function changed(): void {
    edits++;
    const names = changes().map(([name]) => name);
    const drivers = names.filter((name) => !covariates.includes(name) && soundsLikeDriver(name, measures.get(name)!));
    const advice =
      drivers.length > 0
        ? [`To learn the effect of ${quoted(drivers)} properly, mark it “Known in advance” and forecast again.`]
        : [];
    fill(summary, bullets([...sentences(changes(), frequency), ...advice]));
    summary.hidden = reset.hidden = names.length === 0;
    stale.hidden = comparison.root.hidden;
    task.forgetOutcome();
  }

  const task = createTask({
    label: 'Compare with the baseline',
    failure: 'The scenario could not be run.',
    async work(reporting) {
      const [asked, editsAtStart] = [changes(), edits];
      if (asked.length === 0)
        throw new Error('Nothing has been changed yet. Choose a column, and what its future values should be.');
      const scenario: Forecast = await model.forecast(history, {
        ...sampling,
        ...optionsFor(session, asked),
        ...reporting,
      });
      comparison.show(
        scenario,
        asked.map(([name]) => name),
      );
      stale.hidden = edits === editsAtStart;
    },
  });

  editor.offer({
    names: [...covariates, ...forecast.series],
    measures,
    clock: session,
    times: forecast.time,
    initial: () => ({ rule: 'unchanged' }),
    base: (name) => baselineOf(session, name),
  });
  changed();
  session.onClose(task.cancel);
  return div(
    'stack',
    hint(
      'Set the future of a column that is known in advance, or of any series, and see what follows for the rest. You can change several. Nothing is trained again.',
    ),
    editor.root,
    summary,
    div('buttons', task.trigger, reset),
    task.status,
    stale,
    comparison.root,
  );
};
