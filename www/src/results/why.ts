// "Why?": the median split into its parts, and what the model found between the series.
import type { Explanation } from 'scoregrad-wasm';
import { bullets, disclosure, div, el, fill, hint, table } from '../ui/dom.js';
import { asChoices, choice } from '../ui/fields.js';
import { sparkline } from '../ui/sparkline.js';
import { createTask } from '../ui/task.js';
import { amount, capitalised, count, moment, signed, span, withUnit } from '../words.js';
import { combined } from './figures.js';
import type { Session, Tab } from './session.js';
import { tellingLinks } from './subject.js';

type Parts = Explanation['series'][number]['parts'];

const FINDINGS_IN_VIEW = 8;

function findings(session: Session): { series: string[]; text: string }[] {
  const { relations, leads } = session.model.info;
  return [
    ...relations.map(({ series, description }) => ({ series, text: `${description}.` })),
    ...leads.map(({ leader, follower, description }) => ({ series: [leader, follower], text: `${description}.` })),
    ...tellingLinks(session).map(({ series, correlation }) => {
      const how = correlation > 0 ? 'high as well' : 'low';
      const strength = Math.abs(correlation) > 0.7 ? 'usually' : 'often';
      return {
        series,
        text: `When “${series[0]}” is unexpectedly high, “${series[1]}” is ${strength} ${how} (correlation ${correlation.toFixed(2)}).`,
      };
    }),
  ];
}

/** Those about `name` come first. */
function findingList(session: Session, name: string) {
  const isOwn = ({ series }: { series: string[] }) => Number(series.includes(name));
  const texts = findings(session)
    .sort((a, b) => isOwn(b) - isOwn(a))
    .map(({ text }) => text);
  const rest = texts.slice(FINDINGS_IN_VIEW);
  if (texts.length === 0) return [hint('It found no exact relation, lead or strong link.')];
  return [
    bullets(texts.slice(0, FINDINGS_IN_VIEW)),
    rest.length > 0 && disclosure(count(rest.length, 'more finding'), bullets(rest)),
  ];
}

/** `step` is undefined for an average step. */
function partTable(session: Session, name: string, parts: Parts, step: number | undefined): HTMLElement {
  const { forecast, covariates } = session;
  const median = forecast.time.map((_, at) => parts.reduce((sum, { values }) => sum + values[at]!, 0));
  const extent = (values: Float64Array) => [Math.min(...values), Math.max(...values)] as const;
  const [least, most] = extent(median);
  const write = (value: number) =>
    withUnit(amount(value, Math.max(most - least, Math.abs(most) / 100)), session.measureOf(name).unit);

  function row(label: string, values: Float64Array, isEffect: boolean) {
    const text = (value: number) => (isEffect ? signed(write(value)) : write(value));
    const [low, high] = extent(values);
    const strongest = values.indexOf(high >= -low ? high : low);
    const peak = isEffect && text(low) !== text(high) ? moment(forecast.time[strongest]!, session) : '–';
    const figure = step === undefined ? combined(values, 'mean') : values[step]!;
    return [label, el('strong', {}, text(figure)), sparkline(values), text(low), text(high), peak];
  }

  const rows = parts
    .filter(({ values }, at) => at === 0 || values.some((value) => value !== 0))
    .map(({ name: part, values }, at) => row(covariates.includes(part) ? part : capitalised(part), values, at > 0));
  const when = step === undefined ? 'On average' : moment(forecast.time[step]!, session);
  const header = ['Part', when, 'Step by step', 'Lowest', 'Highest', 'Strongest at'];
  return div('parts', table(`The parts of ${name}`, header, [...rows, row('Together: the median', median, false)]));
}

export const whyTab: Tab = (session) => {
  const { forecast, model, history, sampling, future } = session;
  const series = choice('Series', asChoices(forecast.series));
  const step = choice<number>('For', [
    [undefined, `All ${span(forecast.time.length, forecast.frequency)}`],
    ...Array.from(forecast.time, (time, at) => [at, moment(time, session)] as const),
  ]);
  const [split, found] = [div('slot'), div('findings stack tight')];
  let explained: Map<string, Parts> | undefined;

  function render(): void {
    const name = series.value()!;
    const parts = explained?.get(name);
    fill(split, parts && partTable(session, name, parts, step.value()));
    fill(found, el('h3', {}, 'What the model found between the series'), ...findingList(session, name));
    found.hidden = forecast.series.length === 1 && findings(session).length === 0;
  }

  const task = createTask({
    label: 'Split the median into parts',
    failure: 'The median could not be split.',
    async work(reporting) {
      const result = await model.explain(history, { ...sampling, future, ...reporting });
      explained = new Map(result.series.map(({ name, parts }) => [name, parts]));
      task.trigger.hidden = true;
      render();
    },
  });

  series.root.hidden = forecast.series.length === 1;
  series.control.onchange = step.control.onchange = render;
  session.onClose(task.cancel);
  render();
  void task.run();
  return div(
    'stack',
    hint(
      'The median is a level, plus what each season, the holidays, each column known in advance and the other series add or take away.',
    ),
    div('inline', series.root, step.root, task.trigger),
    task.status,
    split,
    found,
  );
};
