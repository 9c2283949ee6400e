// The total of chosen series, added up inside each simulated future so that its band is the true one.
import type { Table } from 'scoregrad-wasm';
import { createChartPanel } from '../ui/chart-panel.js';
import { button, div, el, fill, hint, stat } from '../ui/dom.js';
import { createList, rowName } from '../ui/list.js';
import { count, estimate, span } from '../words.js';
import { createChance } from './chance.js';
import type { Tab } from './results.js';

/** A row's total is missing if any part of it is. */
function totalHistory({ time, columns }: Table, chosen: Set<string>, name: string): Table {
  const values = new Float64Array(time.length);
  for (const column of columns) {
    if (chosen.has(column.name)) for (let row = 0; row < values.length; row++) values[row]! += column.values[row]!;
  }
  return { time, columns: [{ name, values }] };
}

export const totalsTab: Tab = ({ history, forecast }, onClose) => {
  const { series: names, time, frequency } = forecast;
  const chosen = new Set(names);
  const panel = createChartPanel();
  const chance = createChance(forecast, (threshold) => panel.update({ threshold }));
  const grandTotal = div('slot');
  const answers = div('answers', grandTotal, chance.root);
  const none = el('p', { className: 'empty' }, 'Tick one or more series to add them up.');

  function render(): void {
    panel.root.hidden = answers.hidden = chosen.size === 0;
    none.hidden = chosen.size > 0;
    if (chosen.size === 0) return;
    const series = chosen.size === 1 ? [...chosen][0]! : `Total of ${count(chosen.size, 'series', 'series')}`;
    const total = forecast.sum([...chosen], series);
    const caption = chosen.size > 1 ? 'The bands allow for series that rise and fall together.' : '';
    panel.show({ series, history: totalHistory(history, chosen, series), forecast: total }, caption);

    const overall = total.total();
    const [low, median, high] = [0.05, 0.5, 0.95].map((level) =>
      estimate(overall.quantile(level), overall.quantile(0.95) - overall.quantile(0.05)),
    );
    const meaning = `There is a 90% chance of ${low} to ${high}.`;
    fill(
      grandTotal,
      stat(`Added up over ${span(time.length, frequency)}`, `About ${median}`, meaning),
      hint('This suits amounts that accumulate, such as sales or rain.'),
    );
    chance.ask(total);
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
  onClose(panel.destroy);
  return div('stack', div('split', names.length > 1 && list.root, div('slot', panel.root, none)), answers);
};
