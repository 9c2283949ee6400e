export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = document.createElement(tag);
  if (className) created.className = className;
  created.append(...children);
  return created;
}

export function button(text: string, onclick: () => void, label = text): HTMLButtonElement {
  return Object.assign(
    element('button', '', text),
    { type: 'button', onclick },
    label !== text && { ariaLabel: label, title: label },
  );
}
