// Stretches where the real values stayed outside the range that the model expected.
import { type Alarm, type Anomalies, detectAnomalies } from 'scoregrad-wasm';
import type { Outcome } from '../setup/plan.js';
import { createChartPanel } from '../ui/chart-panel.js';
import { div, el, fill, hint } from '../ui/dom.js';
import { choice, input, wholeNumber } from '../ui/fields.js';
import { createList, pickOne } from '../ui/list.js';
import { noteList } from '../ui/notices.js';
import { createTask } from '../ui/task.js';
import { amount, count, moment, period, span } from '../words.js';
import type { Tab } from './results.js';

/** Describes an alarm by its step furthest outside the range. */
function describe({ start, end, time, observed, lower, upper }: Alarm, frequency: string): string {
  const excess = observed.map((value, at) => Math.max(value - upper[at]!, lower[at]! - value) || 0);
  const worst = excess.reduce((best, value, at) => (value > excess[best]! ? at : best), 0);
  const [seen, low, high] = [observed, lower, upper].map((values) =>
    amount(values[worst]!, upper[worst]! - lower[worst]!),
  );
  const side = observed[worst]! > upper[worst]! ? 'high' : 'low';
  return `Unusually ${side}, ${period(start, end, frequency)}. At its furthest it was ${seen} (${moment(time[worst]!, frequency)}), where ${low} to ${high} was expected.`;
}

function report(
  { alarms, from, notes }: Anomalies,
  { history, frequency }: Outcome,
  panel: ReturnType<typeof createChartPanel>,
) {
  const last = history.time[history.time.length - 1]!;
  const checked = period(from, last, frequency);
  const [first] = alarms;
  if (!first)
    return [el('p', { className: 'empty', role: 'status' }, `Nothing unusual was found, ${checked}.`), noteList(notes)];

  function plot(alarm: Alarm): void {
    const step = (last - history.time[0]!) / (history.time.length - 1);
    const margin = Math.max(30 * step, 2 * (alarm.end - alarm.start));
    panel.show({ series: alarm.series, history, alarms, frequency }, describe(alarm, frequency));
    panel.zoom({ from: alarm.start - margin, to: alarm.end + margin });
  }

  const pick = pickOne(first, plot);
  const row = (alarm: Alarm) =>
    pick(
      alarm,
      alarm.series,
      el('small', {}, `${moment(alarm.start, frequency)}, ${span(alarm.time.length, frequency)}`),
      el(
        'span',
        { className: 'severity' },
        el('span', { className: 'unseen' }, 'Severity '),
        amount(alarm.severity, Math.max(1, alarm.severity)),
      ),
    );
  plot(first);
  return [
    el(
      'p',
      { role: 'status' },
      el('strong', {}, count(alarms.length, 'alarm')),
      `, ${checked}, the most severe first.`,
    ),
    div('split', createList({ label: 'alarms', items: alarms, nameOf: ({ series }) => series, row }).root, panel.root),
    hint(
      'Severity grows with how far outside the range the values were, and for how long. Mild alarms also happen by chance.',
    ),
    noteList(notes),
  ];
}

export const anomaliesTab: Tab = (outcome, onClose) => {
  const { history, frequency, model, loaded, training, sampling } = outcome;
  const isDated = frequency !== 'index';
  const level = choice('Outside the', [
    [0.9, '90% band'],
    [0.95, '95% band'],
    [0.99, '99% band'],
  ]);
  const minDuration = wholeNumber('Lasting at least', 1, 1_000_000, span(3, frequency));
  const from = isDated
    ? input('From (optional)', { type: 'date' })
    : wholeNumber('From step (optional)', history.time[0]!, history.time[history.time.length - 1]!, 'Automatic');
  const form = div('inline', level.root, minDuration.root, from.root);
  const result = div('stack');
  const panel = createChartPanel();

  const task = createTask({
    label: 'Find anomalies',
    failure: 'The search could not be run.',
    fields: form,
    async work(reporting) {
      const start = from.value() === undefined ? undefined : from.control.valueAsNumber;
      const options = {
        ...sampling,
        level: level.value(),
        minDuration: minDuration.value(),
        from: start,
        ...reporting,
      };
      const found = await (loaded
        ? model.detectAnomalies(history, options)
        : detectAnomalies(history, { ...training, ...options }));
      fill(result, ...report(found, outcome, panel));
    },
  });
  const scope = loaded
    ? `The saved model checks the last ${span(training.horizon, frequency)}`
    : 'A model learns from the earlier rows and checks the last third';

  onClose(task.cancel);
  onClose(panel.destroy);
  form.append(task.trigger);
  return div(
    'stack',
    hint(
      `An alarm is a stretch where the real values stayed outside the expected range. ${scope}, unless you set a start.`,
    ),
    form,
    task.status,
    result,
  );
};
