// Each series' forecast: a list of thumbnails beside the chart of the one that is picked.
import { valuesOf } from '../data/selection.js';
import { div, hint } from '../ui/dom.js';
import { checkbox } from '../ui/fields.js';
import { createList, pickOne } from '../ui/list.js';
import { noteList } from '../ui/notices.js';
import { type Outlook, sparkline } from '../ui/sparkline.js';
import { createCombineChoice, figureName, headline } from './headline.js';
import type { Tab } from './session.js';
import { subjectOf } from './subject.js';

const PATHS_SHOWN = 20;

export const seriesTab: Tab = (session) => {
  const { history, forecast, model } = session;
  const { series: names, time } = forecast;
  let picked = names[0]!;
  const paths = checkbox('Show sample paths', () => panel.update({ paths: paths.control.checked ? PATHS_SHOWN : 0 }));
  const panel = session.chartPanel(paths.root);
  const combine = createCombineChoice(session, () => picked);
  const pick = pickOne(names[0]!, plot);
  const outlook = (name: string): Outlook => ({
    low: forecast.quantile(0.05, name),
    median: forecast.quantile(0.5, name),
    high: forecast.quantile(0.95, name),
  });

  function plot(series: string): void {
    picked = series;
    const subject = subjectOf(session, [series]);
    const { figure, range, comparison } = headline(session, subject);
    const text = `The ${figureName(session, subject)} should be about ${figure}, with a 90% chance of ${range}. ${comparison}`;
    panel.show({ series, history, forecast, unit: subject.measure.unit }, text);
    combine.refresh();
  }

  function thumbnail(name: string): SVGElement {
    const values = valuesOf(history, name);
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
  session.onUpdate(() => plot(picked));
  session.onClose(() => inView.disconnect());
  return div(
    'stack',
    div(
      'split',
      names.length > 1 && createList({ label: 'series', items: names, nameOf: (name) => name, row }).root,
      panel.root,
    ),
    div(
      'footnote',
      hint(
        'The median is the middle estimate. Expect half of the real values inside the inner band, and nine in ten inside the outer one.',
      ),
      combine.root,
    ),
    noteList([...model.notes, ...forecast.notes]),
  );
};
