// The list of columns, each with its role, beside a plot of the one that is picked.
import type { ParsedTable } from 'scoregrad-wasm';
import { createChartPanel } from '../ui/chart-panel.js';
import { button, div, el, fill } from '../ui/dom.js';
import { createList, pickOne } from '../ui/list.js';
import { quoted, span, whole } from '../words.js';
import { type Role, type RoleOf, runningOn } from './selection.js';

const ROLES: Record<Role, string> = { target: 'Forecast', covariate: 'Known in advance', ignored: 'Ignore' };

interface ColumnOptions {
  table: ParsedTable;
  roleOf: RoleOf;
  /** Absent while a saved model decides the roles. */
  assign: ((names: string[], role: Role) => void) | undefined;
}

const roleOptions = (selected?: Role) =>
  Object.entries(ROLES).map(([value, text]) => el('option', { value, selected: value === selected }, text));

export function createColumns({ table, roleOf, assign }: ColumnOptions) {
  const names = table.columns.map(({ name }) => name);
  const panel = createChartPanel();
  const pick = pickOne(names[0]!, plot);
  const suggestion = div('slot');
  const candidates = runningOn(table);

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

  function suggest(): void {
    if (!assign || !candidates || !candidates.names.some((name) => roleOf(name) === 'target')) return fill(suggestion);
    const [verb, them] = candidates.names.length === 1 ? ['runs', 'it'] : ['run', 'them'];
    const text = `${quoted(candidates.names)} ${verb} ${span(candidates.rows, table.frequency)} past the other columns, as a planned price or a holiday would.`;
    const accept = button(`Mark ${them} as known in advance`, () => {
      assignMany(candidates.names, 'covariate');
      list.root.querySelector('select')?.focus();
    });
    fill(suggestion, div('notice', el('span', {}, text), accept));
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
  return { root: div('stack', div('split', hasChoice && list.root, panel.root), suggestion), destroy: panel.destroy };
}
