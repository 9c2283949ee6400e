import { div, el, fill, uniqueId } from './dom.js';

/** A tab's contents are built when it is first opened. */
export function createTabs(
  label: string,
  pages: [title: string, build: () => HTMLElement][],
  first?: string,
): HTMLElement {
  const panels = pages.map(() => el('div', { role: 'tabpanel', id: uniqueId() }));
  const tabs = pages.map(([title], index) => {
    const tab = el('button', { type: 'button', role: 'tab', id: uniqueId(), onclick: () => open(index) }, title);
    tab.setAttribute('aria-controls', panels[index]!.id);
    panels[index]!.setAttribute('aria-labelledby', tab.id);
    return tab;
  });
  let current = 0;

  function open(index: number): void {
    current = index;
    tabs.forEach((tab, other) =>
      Object.assign(tab, { ariaSelected: String(other === index), tabIndex: other === index ? 0 : -1 }),
    );
    panels.forEach((panel, other) => (panel.hidden = other !== index));
    if (!panels[index]!.hasChildNodes()) fill(panels[index]!, pages[index]![1]());
  }

  function onkeydown(event: KeyboardEvent): void {
    const target = { ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: -1 }[event.key];
    if (target === undefined) return;
    event.preventDefault();
    open((target + tabs.length) % tabs.length);
    tabs[current]!.focus();
  }

  open(
    Math.max(
      0,
      pages.findIndex(([title]) => title === first),
    ),
  );
  return div('stack', el('div', { role: 'tablist', ariaLabel: label, onkeydown }, ...tabs), ...panels);
}
