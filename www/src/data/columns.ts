// The list of columns, each with its role, beside a plot of the one that is picked.
import { createChartPanel } from '../ui/chart-panel.js';
import { button, div, el, fill, offer } from '../ui/dom.js';
import { createList, pickOne } from '../ui/list.js';
import { quoted, span, whole } from '../words.js';
import { likelyDrivers, type Reading, type Role, type RoleOf } from './selection.js';

const ROLES: Record<Role, string> = { target: 'Forecast', covariate: 'Known in advance', ignored: 'Ignore' };

interface ColumnOptions {
  reading: Reading;
  roleOf: RoleOf;
  /** Absent while a saved model decides the roles. */
  assign: ((names: string[], role: Role) => void) | undefined;
}

const roleOptions = (selected?: Role) =>
  Object.entries(ROLES).map(([value, text]) => el('option', { value, selected: value === selected }, text));

export function createColumns({ reading, roleOf, assign }: ColumnOptions) {
  const { table, ended } = reading;
  const names = table.columns.map(({ name }) => name);
  const panel = createChartPanel();
  const pick = pickOne(names[0]!, plot);
  const offers = div('stack tight');
  const candidates = likelyDrivers(reading);

  function plot(series: string): void {
    const { values } = table.columns.find(({ name }) => name === series)!;
    const gaps = values.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);
    panel.show(
      { series, history: table },
      gaps > 0 ? `No value in ${whole(gaps)} of ${whole(values.length)} rows.` : '',
    );
  }

  function assignMany(some: string[], role: Role): void {
    assign?.(some, role);
    list.refresh();
    suggest();
  }

  function driverOffer() {
    if (!candidates?.names.some((name) => roleOf(name) === 'target')) return undefined;
    const { names: drivers, rows } = candidates;
    const [ending, them] = drivers.length === 1 ? ['s', 'it'] : ['', 'them'];
    const text =
      rows > 0
        ? `${quoted(drivers)} run${ending} ${span(rows, table.frequency)} past the other columns, as a planned price or a holiday would.`
        : `${quoted(drivers)} may drive the other columns. If you can plan or look ${them} up, the forecast can follow ${them}.`;
    return offerRole(text, `Mark ${them} as known in advance`, drivers, 'covariate');
  }

  function endedOffer() {
    const left = [...ended].filter((name) => roleOf(name) === 'ignored');
    const [verb, them] = left.length === 1 ? ['is', 'it'] : ['are', 'them'];
    const text = `${quoted(left)} ended long before the other columns, and ${verb} left out.`;
    return left.length > 0 && offerRole(text, `Forecast ${them} anyway`, left, 'target');
  }

  function offerRole(text: string, action: string, some: string[], role: Role): HTMLElement {
    const accept = () => {
      assignMany(some, role);
      list.root.querySelector('select')?.focus();
    };
    return offer(text, button(action, accept, 'small'));
  }

  function suggest(): void {
    fill(offers, ...(assign ? [driverOffer(), endedOffer()] : []));
  }

  function row(name: string): HTMLElement {
    const role = el('select', { ariaLabel: `Use of ${name}`, disabled: !assign }, ...roleOptions(roleOf(name)));
    role.onchange = () => {
      assign?.([name], role.value as Role);
      suggest();
    };
    return div('column-row', pick(name, name), role);
  }

  const all = el(
    'select',
    { ariaLabel: 'Use of all listed columns' },
    el('option', { value: '' }, 'Set all listed to…'),
    ...roleOptions(),
  );
  all.onchange = () => {
    if (all.value) assignMany(list.matches(), all.value as Role);
    all.value = '';
  };
  const list = createList({
    label: 'columns',
    items: names,
    nameOf: (name) => name,
    row,
    actions: assign && names.length > 5 && all,
  });
  const hasChoice = names.length > 1 || roleOf(names[0]!) !== 'target';

  plot(names[0]!);
  suggest();
  return { root: div('split', hasChoice && list.root, panel.root), offers, destroy: panel.destroy };
}
