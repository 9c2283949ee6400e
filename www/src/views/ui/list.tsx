// A searchable list that draws its rows a page at a time, so that thousands of series cost little.
import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import { count, whole } from '../../words.js';
import { Button, Name, type Parent } from './layout.js';

const PAGE = 40;
const LEAST_FOR_SEARCH = 9;

interface ListProps<Item> {
  /** What the items are, in the plural. */
  label: string;
  items: Item[];
  nameOf: (item: Item) => string;
  /** `group` names the list's radio buttons. */
  row: (item: Item, group: string) => ComponentChildren;
  /** Controls that act on all matches. */
  actions?: (matches: Item[]) => ComponentChildren;
}

export function List<Item>({ label, items, nameOf, row, actions }: ListProps<Item>) {
  const group = useId();
  const [{ search, shown }, setView] = useState({ search: '', shown: PAGE });
  const canSearch = items.length >= LEAST_FOR_SEARCH;
  const wanted = canSearch ? search.trim().toLowerCase() : '';
  const matches = items.filter((item) => nameOf(item).toLowerCase().includes(wanted));
  const extend = () => shown < matches.length && setView({ search, shown: shown + PAGE });
  const onScroll = ({ currentTarget: body }: { currentTarget: HTMLElement }) =>
    body.scrollTop + 2 * body.clientHeight > body.scrollHeight && extend();
  return (
    <div class="list" role="group" aria-label={label}>
      {canSearch && (
        <input
          type="search"
          placeholder={`Search ${whole(items.length)} ${label}`}
          aria-label={`Search ${label}`}
          value={search}
          onInput={({ currentTarget }) => setView({ search: currentTarget.value, shown: PAGE })}
        />
      )}
      <p class="hint" role="status">
        {wanted ? count(matches.length, 'match', 'matches') : undefined}
      </p>
      {actions?.(matches)}
      <div class="list-body" key={wanted} onScroll={onScroll}>
        <div class="rows">{matches.slice(0, shown).map((item) => row(item, group))}</div>
        {shown < matches.length && (
          <Button class="link" onClick={extend}>
            Show more
          </Button>
        )}
      </div>
    </div>
  );
}

/** One row of a list from which one is picked. As radio buttons they obey the arrow keys. */
export const PickRow = ({
  group,
  name,
  isPicked,
  onPick,
  children,
}: Parent & { group: string; name: string; isPicked: boolean; onPick: () => unknown }) => (
  <label class="row pick">
    <input type="radio" name={group} checked={isPicked} onChange={onPick} />
    <Name>{name}</Name>
    {children}
  </label>
);
