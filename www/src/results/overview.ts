// Every series in one sortable table, with the amount that covers its demand.
import { button, div, el, fill, hint, table } from '../ui/dom.js';
import { choice, input, validate, wholeNumber } from '../ui/fields.js';
import { createTask } from '../ui/task.js';
import { amount, count, growth, percent, span, stepName, whole, withUnit } from '../words.js';
import { createExcelTask, saveCsv } from './exports.js';
import { FIGURES, writerFor } from './figures.js';
import { type OverviewRow, overviewRows, sorted, type SortKey } from './overview-rows.js';
import type { Tab } from './session.js';

const PAGE = 50;
const LEVELS = [0.5, 0.8, 0.9, 0.95, 0.98, 0.99];

const HEADINGS: [label: string, key?: SortKey][] = [
  ['Series', 'name'],
  ['Expected', 'median'],
  ['90% range'],
  ['Growth', 'growth'],
  ['Uncertainty', 'uncertainty'],
  ['Backtest error', 'error'],
  ['Amount to cover', 'cover'],
];

function cellsOf(row: OverviewRow) {
  const write = writerFor(row, row.unit);
  const kind = row.combine !== 'sum' && el('small', {}, `${FIGURES[row.combine].toLowerCase()} `);
  return [
    el('span', { className: 'name', title: row.name }, row.name),
    el('span', {}, kind, write(row.median)),
    `${write(row.low)} to ${write(row.high)}`,
    growth(row.growth),
    Number.isFinite(row.uncertainty) ? `±${percent(row.uncertainty)}` : '–',
    percent(row.error),
    Number.isNaN(row.cover) ? '–' : el('strong', {}, withUnit(amount(row.cover, row.high - row.low), row.unit)),
  ];
}

export const overviewTab: Tab = (session) => {
  const { time, frequency, samples, series } = session.forecast;
  const search = input('Search', { type: 'search', placeholder: count(series.length, 'series', 'series') });
  const top = choice('Show', [[Infinity, 'All'], ...[10, 20, 100].map((rows) => [rows, `The first ${rows}`] as const)]);
  const level = choice(
    'Service level',
    LEVELS.map((share) => [share, percent(share)]),
  );
  const leadTime = wholeNumber(`Lead time in ${stepName(frequency)}s`, 1, time.length, String(time.length));
  const controls = div('inline', search.root, top.root, level.root, leadTime.root);
  const [grid, about, shownCount] = [div('slot overview'), hint(), el('p', { className: 'hint', role: 'status' })];
  const more = button('Show more', () => draw(shown + PAGE), 'small');
  const cover = () => ({ level: level.value()!, steps: leadTime.value() ?? time.length });
  let order = { key: 'median' as SortKey, descending: true };
  let [rows, listed, shown] = [[] as OverviewRow[], [] as OverviewRow[], 0];
  /** The settings that `rows` were worked out for. */
  let covered = { level: 0, steps: 0 };

  function heading([label, key]: (typeof HEADINGS)[number]) {
    if (!key) return label;
    const ariaSort = key === order.key ? (order.descending ? 'descending' : 'ascending') : null;
    const sortBy = () => {
      order = { key, descending: key === order.key ? !order.descending : key !== 'name' };
      draw();
      grid.querySelector<HTMLElement>('[aria-sort] button')!.focus();
    };
    return el('th', { scope: 'col', ariaSort }, button(label, sortBy, 'sort'));
  }

  function draw(most = PAGE): void {
    const wanted = search.value()?.toLowerCase() ?? '';
    const matches = rows.filter(({ name }) => name.toLowerCase().includes(wanted));
    listed = sorted(matches, order.key, order.descending).slice(0, top.value());
    shown = Math.min(most, listed.length);
    fill(grid, table('Overview', HEADINGS.map(heading), listed.slice(0, shown).map(cellsOf)));
    const hidden = shown < listed.length ? `, of which the first ${whole(shown)} are shown` : '';
    shownCount.textContent = `${count(listed.length, 'series', 'series')} listed${hidden}.`;
    more.hidden = shown === listed.length;
  }

  function compute(): void {
    if (!validate(controls)) return;
    covered = cover();
    rows = overviewRows(session, covered);
    const horizon = span(time.length, frequency);
    const isRough = samples * (1 - covered.level) < 4;
    about.textContent = [
      `“Expected” is the total of the next ${horizon}, and “Growth” compares it with the last ${horizon}.`,
      `“Amount to cover” is enough for the next ${span(covered.steps, frequency)} in ${percent(covered.level)} of the simulated futures.`,
      isRough
        ? `At this level ${whole(samples)} futures give only a rough figure, so raise “Paths” under Advanced.`
        : '',
    ].join(' ');
    test.trigger.hidden = session.tested() !== undefined;
    draw();
  }

  function sheet() {
    const covers = `Covers ${span(covered.steps, frequency)} at ${percent(covered.level)}`;
    const finite = (value: number) => (Number.isFinite(value) ? value : NaN);
    const body = listed.map(({ name, combine, median, low, high, growth, uncertainty, error, cover }) => [
      name,
      FIGURES[combine],
      ...[median, low, high, growth, uncertainty, error, cover].map(finite),
    ]);
    return [['Series', 'Measure', 'Median', '5%', '95%', 'Growth', 'Uncertainty', 'Backtest error', covers], ...body];
  }

  const test = createTask({
    label: 'Add backtest errors',
    failure: 'The test could not be run.',
    secondary: true,
    work: async (reporting) => void (await session.test(reporting)),
  });
  const workbook = createExcelTask(session, 'Listed series as a workbook', () => ({
    series: listed.map(({ name }) => name),
    sheets: [{ name: 'Overview', rows: sheet() }],
  }));
  const csv = button('This list as CSV', () => saveCsv(sheet(), session.name, '-overview.csv'));

  level.set(0.95);
  search.root.hidden = top.root.hidden = series.length <= 5;
  search.control.oninput = top.control.onchange = () => draw();
  level.control.onchange = leadTime.control.oninput = compute;
  session.onClose(test.cancel);
  session.onUpdate(compute);
  compute();
  return div(
    'stack',
    controls,
    about,
    grid,
    div('footnote', div('buttons', shownCount, more), div('buttons', test.trigger, csv, workbook.trigger)),
    test.status,
    workbook.status,
  );
};
