// The chart's numbers as a table, a page at a time.
import { button, element } from './dom.js';
import { timeWriter, valueWriter } from './format.js';
import { entriesOf, textOf } from './legend.js';
import type { PlotState } from './plot.js';
import { indexFrom, type Scene, valueBounds } from './scene.js';
import type { TimeRange } from './types.js';

const PAGE = 100;

/** Opens at the first forecast or alarm in view, or else at the last rows in view. */
function firstRow({ time, steps, expected }: Scene, { from, to }: TimeRange): number {
  const marked = [...steps.keys(), ...expected.keys()].find((moment) => moment >= from && moment <= to);
  return marked === undefined ? Math.max(0, indexFrom(time, to + 1) - PAGE) : indexFrom(time, marked);
}

export function createTable({ scene, range, theme }: PlotState): HTMLElement[] {
  const entries = entriesOf(scene, theme.bands).filter(({ at }) => at);
  const [writeTime, writeValue] = [timeWriter(scene), valueWriter(valueBounds(scene, range))];
  const heading = (text: string, scope: string) => Object.assign(element('th', '', text), { scope });
  const head = element(
    'tr',
    '',
    ...['Time', ...entries.map(({ label }) => label)].map((label) => heading(label, 'col')),
  );
  const body = element('tbody', '');
  const table = Object.assign(element('table', '', element('thead', '', head), body), { ariaLabel: scene.name });
  const scroller = Object.assign(element('div', 'rows', table), {
    tabIndex: 0,
    role: 'group',
    ariaLabel: `Values of ${scene.name}`,
  });
  const position = Object.assign(element('span', ''), { role: 'status' });
  let [start, end] = [0, 0];

  function show(from: number, to: number): void {
    if (to <= 0 || from >= scene.time.length) return;
    [start, end] = [Math.max(0, from), Math.min(scene.time.length, to)];
    const rows = scene.time.slice(start, end).map((time, offset) => {
      return element(
        'tr',
        '',
        heading(writeTime(time), 'row'),
        ...entries.map((entry) => element('td', '', textOf(entry, start + offset, writeValue))),
      );
    });
    body.replaceChildren(...rows);
    scroller.scrollTop = 0;
    position.textContent = `Rows ${start + 1} to ${end} of ${scene.time.length}`;
    earlier.ariaDisabled = String(start === 0);
    later.ariaDisabled = String(end === scene.time.length);
  }

  const earlier = button('Earlier', () => show(start - PAGE, start));
  const later = button('Later', () => show(end, end + PAGE));
  const first = firstRow(scene, range);
  show(first, first + PAGE);
  return [scroller, element('div', 'pager', position, earlier, later)];
}
