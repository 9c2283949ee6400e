// Stretches where the real values stayed outside the range that the model expected.
import { type Alarm, type Anomalies, detectAnomalies } from 'scoregrad-wasm';
import { dateFinder, wallClock } from '../calendar/dates.js';
import type { createChartPanel } from '../ui/chart-panel.js';
import { button, div, el, fill, hint } from '../ui/dom.js';
import { checkbox, choice, input, wholeNumber } from '../ui/fields.js';
import { createList, pickOne } from '../ui/list.js';
import { noteList } from '../ui/notices.js';
import { createTask } from '../ui/task.js';
import { amount, type Clock, count, date, hasTimesOfDay, moment, period, span, stepName } from '../words.js';
import { saveCsv } from './exports.js';
import type { Session, Tab } from './session.js';

/** The step of an alarm that is furthest outside the range. */
function worstOf({ time, observed, lower, upper }: Alarm) {
  const excess = observed.map((value, at) => Math.max(value - upper[at]!, lower[at]! - value) || 0);
  const at = excess.reduce((best, value, step) => (value > excess[best]! ? step : best), 0);
  const [seen, low, high] = [observed[at]!, lower[at]!, upper[at]!];
  return { time: time[at]!, seen, low, high, side: seen > high ? 'high' : 'low', excess: excess[at]! };
}

/** Short and never far out, as alarms that happen by chance are. */
function isMild(alarm: Alarm): boolean {
  const { low, high, excess } = worstOf(alarm);
  return alarm.severity < 10 && excess < high - low;
}

function describe(alarm: Alarm, clock: Clock): string {
  const worst = worstOf(alarm);
  const [seen, low, high] = [worst.seen, worst.low, worst.high].map((value) => amount(value, worst.high - worst.low));
  return `Unusually ${worst.side}, ${period(alarm.start, alarm.end, clock)}. At its furthest it was ${seen} (${moment(worst.time, clock)}), where ${low} to ${high} was expected.`;
}

function asRows(alarms: Alarm[], clock: Clock): (string | number)[][] {
  const timed = hasTimesOfDay(clock);
  const [wall, zone] = [wallClock(timed ? clock.timeZone : undefined), timed ? ` (${clock.timeZone ?? 'UTC'})` : ''];
  const write = (time: number) =>
    clock.frequency === 'index'
      ? time
      : new Date(wall(time))
          .toISOString()
          .slice(0, timed ? 19 : 10)
          .replace('T', ' ');
  const rows = alarms.map((alarm) => {
    const { side, seen, low, high } = worstOf(alarm);
    const { series, start, end, time, severity } = alarm;
    return [
      series,
      write(start),
      write(end),
      span(time.length, clock.frequency),
      side,
      severity,
      isMild(alarm) ? 'yes' : 'no',
      seen,
      low,
      high,
    ];
  });
  return [
    [
      'series',
      `start${zone}`,
      `end${zone}`,
      'length',
      'side',
      'severity',
      'mild',
      'furthest value',
      'expected from',
      'expected to',
    ],
    ...rows,
  ];
}

function report({ alarms, from, notes }: Anomalies, session: Session, panel: ReturnType<typeof createChartPanel>) {
  const { history, frequency } = session;
  const last = history.time[history.time.length - 1]!;
  const checked = period(from, last, session);
  if (alarms.length === 0)
    return [el('p', { className: 'empty', role: 'status' }, `Nothing unusual was found, ${checked}.`), noteList(notes)];

  function plot(alarm: Alarm): void {
    const step = (last - history.time[0]!) / (history.time.length - 1);
    const margin = Math.max(30 * step, 2 * (alarm.end - alarm.start));
    const { unit } = session.measureOf(alarm.series);
    panel.show({ series: alarm.series, history, alarms, unit }, describe(alarm, session));
    panel.zoom({ from: alarm.start - margin, to: alarm.end + margin });
  }

  const clear = alarms.filter((alarm) => !isMild(alarm));
  const mild = checkbox(`Show ${count(alarms.length - clear.length, 'mild alarm')}`, list);
  const view = div('split');

  function list(): void {
    const items = mild.control.checked ? alarms : clear;
    if (!items[0]) return fill(view);
    const pick = pickOne(items[0], plot);
    const row = (alarm: Alarm) =>
      pick(
        alarm,
        alarm.series,
        el(
          'small',
          {},
          `${date(alarm.start, session)}, ${span(alarm.time.length, frequency)}, unusually ${worstOf(alarm).side}`,
        ),
        el(
          'span',
          { className: 'severity' },
          el('span', { className: 'unseen' }, 'Severity '),
          amount(alarm.severity, Math.max(1, alarm.severity)),
        ),
      );
    fill(view, createList({ label: 'alarms', items, nameOf: ({ series }) => series, row }).root, panel.root);
    plot(items[0]);
  }

  list();
  const save = button('Alarms as CSV', () => saveCsv(asRows(alarms, session), session.name, '-alarms.csv'), 'small');
  const headline = el('strong', {}, clear.length > 0 ? count(clear.length, 'alarm') : 'Only mild alarms');
  return [
    div(
      'footnote',
      el('p', { role: 'status' }, headline, `, ${checked}${clear.length > 1 ? ', the most severe first' : ''}.`),
      div('buttons', clear.length < alarms.length && mild.root, save),
    ),
    view,
    hint(
      'Severity grows with how far outside the range the values were, and for how long. Mild alarms also happen by chance.',
    ),
    noteList(notes),
  ];
}

export const anomaliesTab: Tab = (session) => {
  const { history, frequency, model, loaded, training, sampling } = session;
  const isDated = frequency !== 'index';
  const level = choice('Outside the', [
    [0.9, '90% band'],
    [0.95, '95% band'],
    [0.99, '99% band'],
  ]);
  const minDuration = wholeNumber('Lasting at least', 1, 1_000_000, '3', `In ${stepName(frequency)}s`);
  const from = isDated
    ? input('From (optional)', { type: 'date' })
    : wholeNumber('From step (optional)', history.time[0]!, history.time[history.time.length - 1]!, 'Automatic');
  const form = div('inline', level.root, minDuration.root, from.root);
  const result = div('stack');
  const panel = session.chartPanel();
  const stale = el(
    'p',
    { className: 'notice warning', hidden: true },
    'This list is from before you changed the settings. Press “Find anomalies” to update it.',
  );
  const settings = () => JSON.stringify([level.value(), minDuration.value(), from.value()]);
  let listedFor: string | undefined;
  const markStale = () => (stale.hidden = listedFor === undefined || listedFor === settings());

  /** The first row on the chosen date, by the data's own clock. */
  function firstTime(): number | undefined {
    if (from.value() === undefined) return undefined;
    const [wanted, dateOf] = [from.control.valueAsNumber, dateFinder(session)];
    return isDated ? (Array.from(history.time).find((time) => dateOf(time) >= wanted) ?? wanted) : wanted;
  }

  const task = createTask({
    label: 'Find anomalies',
    failure: 'The search could not be run.',
    fields: form,
    async work(reporting) {
      const asked = settings();
      const options = {
        ...sampling,
        level: level.value(),
        minDuration: minDuration.value(),
        from: firstTime(),
        ...reporting,
      };
      const found = await (loaded
        ? model.detectAnomalies(history, options)
        : detectAnomalies(history, { ...training, ...options }));
      fill(result, ...report(found, session, panel));
      listedFor = asked;
      markStale();
    },
  });
  const scope = loaded
    ? `The saved model checks the last ${span(training.horizon, frequency)}`
    : 'A model learns from the earlier rows and checks the last third';

  session.onClose(task.cancel);
  form.oninput = markStale;
  form.append(task.trigger);
  return div(
    'stack',
    hint(
      `An alarm is a stretch where the real values stayed outside the expected range. ${scope}, unless you set a start.`,
    ),
    form,
    task.status,
    stale,
    result,
  );
};
