// A searchable list that builds its rows a page at a time, so that thousands of series cost little.
import { count, whole } from '../words.js';
import { button, type Child, div, el, fill, uniqueId } from './dom.js';

const PAGE = 40;
const LEAST_FOR_SEARCH = 9;

interface ListOptions<Item> {
  /** What the items are, in the plural. */
  label: string;
  items: Item[];
  nameOf: (item: Item) => string;
  row: (item: Item) => HTMLElement;
  /** Controls that act on all matches. */
  actions?: Child;
}

export function createList<Item>({ label, items, nameOf, row, actions }: ListOptions<Item>) {
  const search = el('input', {
    type: 'search',
    placeholder: `Search ${whole(items.length)} ${label}`,
    ariaLabel: `Search ${label}`,
    hidden: items.length < LEAST_FOR_SEARCH,
  });
  const found = el('p', { className: 'hint', role: 'status' });
  const rows = div('rows');
  const more = button('Show more', () => extend()[0]?.querySelector('input')?.focus(), 'link');
  const scroller = div('list-body', rows, more);
  let matches = items;

  function extend(by = PAGE): HTMLElement[] {
    const added = matches.slice(rows.childElementCount, rows.childElementCount + by).map(row);
    rows.append(...added);
    more.hidden = rows.childElementCount === matches.length;
    return added;
  }

  search.oninput = () => {
    const wanted = search.value.trim().toLowerCase();
    matches = items.filter((item) => nameOf(item).toLowerCase().includes(wanted));
    found.textContent = wanted && count(matches.length, 'match', 'matches');
    fill(rows);
    extend();
    scroller.scrollTop = 0;
  };
  scroller.onscroll = () => {
    if (scroller.scrollTop + 2 * scroller.clientHeight > scroller.scrollHeight) extend();
  };
  extend();

  return {
    root: el('div', { className: 'list', role: 'group', ariaLabel: label }, search, found, actions, scroller),
    matches: () => matches,
    /** Rebuilds the rows in view. */
    refresh() {
      const [shown, { scrollTop }] = [rows.childElementCount, scroller];
      fill(rows);
      extend(shown);
      scroller.scrollTop = scrollTop;
    },
  };
}

/** Makes rows of which one is picked, starting with `first`. As radio buttons they obey the arrow keys. */
export function pickOne<Item>(first: Item, onPick: (item: Item) => void) {
  const group = uniqueId();
  let picked = first;
  return (item: Item, name: string, ...beside: Child[]) => {
    const onchange = () => onPick((picked = item));
    return el(
      'label',
      { className: 'row pick', title: name },
      el('input', { type: 'radio', name: group, checked: item === picked, onchange }),
      rowName(name),
      ...beside,
    );
  };
}

export const rowName = (name: string) => el('span', { className: 'name' }, name);
