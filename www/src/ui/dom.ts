// Elements are built from nodes and strings and never from HTML, so a user's text stays text.

export type Child = Node | string | false | undefined;

type Properties<Element> = Partial<Omit<Element, 'innerHTML' | 'outerHTML'>>;

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<HTMLElementTagNameMap[Tag]>,
  ...children: Child[]
) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, ...children);
  return element;
}

export const div = (className: string, ...children: Child[]) => el('div', { className }, ...children);
export const hint = (...children: Child[]) => el('p', { className: 'hint' }, ...children);
export const button = (text: string, onclick: () => void, className = '') =>
  el('button', { type: 'button', className, onclick }, text);
export const disclosure = (summary: string, ...children: Child[]) =>
  el('details', {}, el('summary', {}, summary), div('stack', ...children));

export function svg(tag: string, attributes: Record<string, string>, ...children: SVGElement[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

let ids = 0;
export const uniqueId = () => `id${++ids}`;

/** A numbered step of the page. Its heading can take the focus. */
export function card(step: number, title: string, ...beside: Child[]) {
  const heading = el(
    'h2',
    { tabIndex: -1 },
    el('span', { className: 'step', ariaHidden: 'true' }, String(step)),
    title,
  );
  const root = el(
    'section',
    { className: 'card stack', hidden: true, ariaLabel: title },
    div('card-head', heading, ...beside),
  );
  return { root, heading };
}

export function table(caption: string, header: (string | HTMLTableCellElement)[], rows: Child[][]): HTMLElement {
  const head = el(
    'tr',
    {},
    ...header.map((cell) => (typeof cell === 'string' ? el('th', { scope: 'col' }, cell) : cell)),
  );
  const body = rows.map(([name, ...cells]) =>
    el('tr', {}, el('th', { scope: 'row' }, name), ...cells.map((text) => el('td', {}, text))),
  );
  const grid = el('table', { ariaLabel: caption }, el('thead', {}, head), el('tbody', {}, ...body));
  return el('div', { className: 'scroller', tabIndex: 0, role: 'group', ariaLabel: caption }, grid);
}

/** A line of text with what can be done about it. */
export const offer = (text: string, ...actions: Child[]) => div('notice', el('span', {}, text), ...actions);

export const bullets = (items: string[]) => el('ul', {}, ...items.map((item) => el('li', {}, item)));

/** A large figure with its meaning. */
export function stat(label: string, figure: string, meaning: string, tone = ''): HTMLElement {
  return div(`stat ${tone}`, el('h3', {}, label), el('strong', {}, figure), el('p', {}, meaning));
}
