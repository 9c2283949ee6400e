// The total of chosen series, added up inside each simulated future so that its band is the true one.
import { likeThings, soundsLikeTotal } from '../data/measures.js';
import { button, div, el, fill, stat } from '../ui/dom.js';
import { createList, rowName } from '../ui/list.js';
import { capitalised, quoted } from '../words.js';
import { createChance } from './chance.js';
import { createCombineChoice, figureName, headline } from './headline.js';
import type { Session, Tab } from './session.js';
import { addableGroups, subjectOf } from './subject.js';

/** Why a total of these series may mislead, if it may. */
function doubtAbout(parts: string[], { model, measures, measureOf, ended }: Session): string | undefined {
  const ticked = new Set(parts);
  const twice = model.info.relations.find(
    ({ kind, series: [total, ...rest] }) =>
      kind === 'sum' && ticked.has(total!) && rest.some((part) => ticked.has(part)),
  );
  const groups = likeThings(parts, measures);
  const gone = parts.filter((name) => ended.has(name));
  if (twice) return `“${twice.series[0]}” is itself a sum of other ticked series, so they are counted twice.`;
  const named = parts.filter(soundsLikeTotal);
  if (named.length > 0 && named.length < parts.length)
    return `${quoted(named)} may already include the other ticked series, which would then count twice.`;
  if (groups.length > 1)
    return `${quoted(groups.map(([name]) => name!))} seem to measure different things, so their total may mean nothing.`;
  if (parts.length > 1 && !measureOf(parts[0]!).isAddable)
    return 'These look like prices, rates or readings, whose total may mean nothing.';
  return gone.length > 0 ? `${quoted(gone)} ended long ago, but will count here as if still going.` : undefined;
}

export const totalsTab: Tab = (session) => {
  const { forecast } = session;
  const names = forecast.series;
  const chosen = new Set(addableGroups(session)[0] ?? names.slice(0, 1));
  const parts = () => names.filter((name) => chosen.has(name));
  const panel = session.chartPanel();
  const chance = createChance(forecast, (threshold) => panel.update({ threshold }));
  const combine = createCombineChoice(session, () => parts()[0]);
  const [grandTotal, doubt] = [div('slot'), el('div', { className: 'slot', role: 'status' })];
  const answers = div('answers', div('stat stack tight', grandTotal, combine.root), chance.root);
  const none = el('p', { className: 'empty' }, 'Tick one or more series to add them up.');

  function render(): void {
    panel.root.hidden = answers.hidden = chosen.size === 0;
    none.hidden = chosen.size > 0;
    if (chosen.size === 0) return fill(doubt);
    const subject = subjectOf(session, parts());
    const { name, history, measure } = subject;
    const total = subject.of(forecast);
    const left = names.filter((other) => !chosen.has(other));
    const caption = [
      chosen.size > 1 && 'The bands allow for series that rise and fall together.',
      left.length > 0 && `Not included: ${quoted(left)}.`,
    ];
    panel.show({ series: name, history, forecast: total, unit: measure.unit }, caption.filter(Boolean).join(' '));

    const { figure, range, comparison } = headline(session, subject);
    const warning = doubtAbout(subject.parts, session);
    fill(doubt, warning && el('p', { className: 'notice warning' }, warning));
    fill(
      grandTotal,
      stat(
        capitalised(figureName(session, subject)),
        `About ${figure}`,
        `There is a 90% chance of ${range}. ${comparison}`,
      ),
    );
    combine.refresh();
    chance.ask(subject, total);
  }

  function choose(some: string[], on: boolean): void {
    for (const name of some) chosen[on ? 'add' : 'delete'](name);
    render();
  }

  function row(name: string): HTMLElement {
    const box = el('input', {
      type: 'checkbox',
      checked: chosen.has(name),
      onchange: () => choose([name], box.checked),
    });
    return el('label', { className: 'row', title: name }, box, rowName(name));
  }

  const chooseListed = (on: boolean) => () => {
    choose(list.matches(), on);
    list.refresh();
  };
  const actions = div(
    'buttons',
    button('Tick all listed', chooseListed(true), 'small'),
    button('Untick all listed', chooseListed(false), 'small'),
  );
  const list = createList({ label: 'series', items: names, nameOf: (name) => name, row, actions });

  render();
  session.onUpdate(render);
  return div('stack', div('split', names.length > 1 && list.root, div('slot', panel.root, none)), doubt, answers);
};
