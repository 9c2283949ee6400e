// Each series' forecast: a list of thumbnails beside the chart of the one that is picked.
import { createChartPanel } from '../ui/chart-panel.js';
import { div, hint } from '../ui/dom.js';
import { checkbox } from '../ui/fields.js';
import { createList, pickOne } from '../ui/list.js';
import { noteList } from '../ui/notices.js';
import { type Outlook, sparkline } from '../ui/sparkline.js';
import { estimate, moment } from '../words.js';
import type { Tab } from './results.js';

const PATHS_SHOWN = 20;

export const seriesTab: Tab = ({ history, forecast, model }, onClose) => {
  const { series: names, time, frequency } = forecast;
  const paths = checkbox('Show sample paths', () => panel.update({ paths: paths.control.checked ? PATHS_SHOWN : 0 }));
  const panel = createChartPanel(paths.root);
  const pick = pickOne(names[0]!, plot);
  const outlook = (name: string): Outlook => ({
    low: forecast.quantile(0.05, name),
    median: forecast.quantile(0.5, name),
    high: forecast.quantile(0.95, name),
  });

  function plot(series: string): void {
    const ahead = outlook(series);
    const last = time.length - 1;
    const [low, median, high] = [ahead.low, ahead.median, ahead.high].map((values) =>
      estimate(values[last]!, ahead.high[last]! - ahead.low[last]!),
    );
    panel.show(
      { series, history, forecast },
      `For ${moment(time[last]!, frequency)}, expect about ${median}, with a 90% chance of ${low} to ${high}.`,
    );
  }

  function thumbnail(name: string): SVGElement {
    const { values } = history.columns.find((column) => column.name === name)!;
    return sparkline(Array.prototype.slice.call(values, -Math.max(12, 2 * time.length)) as number[], outlook(name));
  }

  // A thumbnail's quantiles take time, so each waits until its row is scrolled into view.
  const inView = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
      inView.unobserve(target);
      target.append(thumbnail((target as HTMLElement).title));
    }
  });

  function row(name: string): HTMLElement {
    const element = pick(name, name);
    inView.observe(element);
    return element;
  }

  plot(names[0]!);
  onClose(panel.destroy);
  onClose(() => inView.disconnect());
  return div(
    'stack',
    div(
      'split',
      names.length > 1 && createList({ label: 'series', items: names, nameOf: (name) => name, row }).root,
      panel.root,
    ),
    hint(
      'The median is the middle estimate. Expect half of the real values inside the inner band, and nine in ten inside the outer one.',
    ),
    noteList([...model.notes, ...forecast.notes]),
  );
};
