// The package's chart, with a title and a way to save it.
import { type ChartOptions, createChart, type TimeRange } from 'scoregrad-wasm/chart';
import { button, type Child, div, el } from './dom.js';
import { download } from './files.js';

/** `fixed` holds the options that every chart of this panel shares. */
export function createChartPanel(fixed: ChartOptions = {}, ...extras: Child[]) {
  const title = el('h3', {});
  const caption = el('p', { className: 'caption' });
  const holder = div('chart');
  const chart = createChart(holder, fixed);
  const save = button(
    'Save as PNG',
    () => void chart.toPng().then((png) => download(png, title.textContent, '.png')),
    'small',
  );

  return {
    root: div('chart-panel', title, div('chart-actions', ...extras, save), caption, holder),
    show(options: ChartOptions & { series: string }, text = ''): void {
      title.textContent = options.series;
      caption.textContent = text;
      chart.update(options);
    },
    update: (options: ChartOptions) => chart.update(options),
    zoom: (range?: TimeRange) => chart.zoom(range),
    destroy: () => chart.destroy(),
  };
}
