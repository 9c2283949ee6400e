import plotStyles from 'uplot/dist/uPlot.min.css';
import chartStyles from './chart.css';
import { button, element } from './dom.js';
import { entriesOf, labelOf, measuresOf } from './legend.js';
import { addNavigation, confine, scaled } from './navigation.js';
import { createPlot, type PlotState } from './plot.js';
import { composePng } from './png.js';
import { readoutWriter } from './readout.js';
import { createScene, defaultRange, wholeRange } from './scene.js';
import { createTable } from './table.js';
import { readTheme } from './theme.js';
import type { Chart, ChartOptions, TimeRange } from './types.js';

export type { Chart, ChartOptions, TimeRange };

/** A constructed sheet needs no exception in a Content-Security-Policy, unlike a style element. */
function createHost(...children: HTMLElement[]): HTMLElement {
  const host = element('div', 'scoregrad-chart');
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(plotStyles + chartStyles);
  const shadow = host.attachShadow({ mode: 'open' });
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(...children);
  return host;
}

/**
 * Adds a chart of one series to `container`, as wide as it is. The chart takes its font and text
 * colour from the page, and obeys the CSS variables `--scoregrad-height`, `--scoregrad-history`,
 * `--scoregrad-forecast`, `--scoregrad-alarm` and `--scoregrad-holiday`.
 */
export function createChart(container: Element, options: ChartOptions = {}): Chart {
  if (typeof (container as Element | null)?.append !== 'function')
    throw new TypeError('createChart needs an element to draw in.');
  const scene = createScene(options);
  let zoomed: TimeRange | undefined;
  let destroyed = false;
  let showRow: ((row: number | null) => void) | undefined;

  const palette = element('div', 'palette');
  const legend = element('div', 'legend');
  const readout = Object.assign(element('div', 'readout'), { role: 'status' });
  const surface = Object.assign(element('div', 'surface'), {
    tabIndex: 0,
    role: 'application',
    ariaRoleDescription: 'chart',
  });
  const table = Object.assign(element('div', 'table'), { hidden: true });
  const toggle = Object.assign(button('Table', toggleTable), { ariaPressed: 'false' });
  const reset = button('Reset', () => zoom(), 'Reset zoom');
  const zoomer = element(
    'div',
    'zoom',
    button('−', () => zoom(scaled(state, 2)), 'Zoom out'),
    button('+', () => zoom(scaled(state, 0.5)), 'Zoom in'),
    reset,
  );
  const host = createHost(
    palette,
    element('div', 'bar', legend, element('div', 'tools', zoomer, toggle)),
    element('div', 'stage', surface, readout, table),
  );
  container.append(host);

  const state: PlotState = { scene, theme: readTheme(palette), range: defaultRange(scene) };
  const plot = createPlot(surface, state, (row) => showRow?.(row), zoom);
  addNavigation(surface, plot, state, zoom);

  function draw(): void {
    state.theme = readTheme(palette);
    state.range = zoomed ? confine(state.scene, zoomed) : defaultRange(state.scene);
    showRow = readoutWriter(readout, plot, state);
    reset.ariaDisabled = String(!zoomed);
    // A batch draws at once, so that the scales and the canvas are current for the next call.
    plot.batch(() => {
      if (surface.clientWidth > 0) plot.setSize({ width: surface.clientWidth, height: surface.clientHeight });
      plot.setData([state.scene.time, state.scene.observed]);
    });
  }

  function render(): void {
    if (destroyed) throw new Error('This chart has been destroyed.');
    draw();
    const measures = measuresOf(state.scene);
    legend.replaceChildren(
      ...entriesOf(state.scene, state.theme.bands).map(labelOf),
      measures && element('span', 'measures', measures),
    );
    surface.ariaLabel = `${state.scene.name}. Arrow keys read the values; plus and minus zoom.`;
    table.replaceChildren(...(table.hidden ? [] : createTable(state)));
  }

  function zoom(range?: TimeRange): void {
    if (range && !(Number.isFinite(range.to - range.from) && range.from <= range.to))
      throw new RangeError('zoom needs { from, to } in epoch milliseconds, in that order.');
    zoomed = range && { from: range.from, to: range.to };
    render();
  }

  function toggleTable(): void {
    const showTable = Boolean(table.hidden);
    table.hidden = !showTable;
    toggle.ariaPressed = String(showTable);
    for (const part of [surface, readout, zoomer]) part.classList.toggle('covered', showTable);
    render();
  }

  const resizes = new ResizeObserver(draw);
  resizes.observe(surface);
  // The palette has a transition, so this hears of every change of theme, however the page makes it.
  palette.addEventListener('transitionend', draw);
  render();

  return {
    update(changes) {
      const merged = { ...options, ...changes };
      state.scene = createScene(merged);
      options = merged;
      const { from, to } = wholeRange(state.scene);
      if (zoomed && (zoomed.to < from || zoomed.from > to)) zoomed = undefined;
      render();
    },
    zoom,
    async toPng() {
      render();
      const title = [state.scene.name, measuresOf(state.scene)].filter(Boolean).join(' · ');
      return await composePng(plot.ctx.canvas, title, entriesOf(state.scene, state.theme.bands), state.theme);
    },
    destroy() {
      if (destroyed) return;
      destroyed = true;
      resizes.disconnect();
      plot.destroy();
      host.remove();
    },
  };
}
