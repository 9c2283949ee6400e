// The page's building blocks. Preact writes every string as text, so a user's text stays text.
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Parent {
  children?: ComponentChildren;
}

export const Hint = ({ children }: Parent) => <p class="hint">{children}</p>;

export function Button({
  children,
  ...rest
}: Parent & { onClick: () => unknown; class?: string; 'aria-label'?: string; 'aria-disabled'?: boolean }) {
  return (
    <button type="button" {...rest}>
      {children}
    </button>
  );
}

interface CardProps extends Parent {
  step: number;
  title: string;
  class?: string;
  isBusy?: boolean;
  /** What stands beside the heading. */
  beside?: ComponentChildren;
  /** Each new value of this brings the card into view, and gives its heading the focus. */
  arrival?: unknown;
}

/** A numbered step of the page. */
export function Card({ step, title, beside, arrival, isBusy, children, class: own = '' }: CardProps) {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    if (arrival === undefined) return;
    // After this frame's changes to the cards above, which would move the heading out of sight again.
    const frame = requestAnimationFrame(() => {
      heading.current!.focus({ preventScroll: true });
      heading.current!.closest('section')!.scrollIntoView({ block: step > 1 ? 'start' : 'nearest' });
    });
    return () => cancelAnimationFrame(frame);
  }, [arrival]);
  return (
    <section class={`card stack ${own}`} aria-label={title} aria-busy={isBusy || undefined}>
      <div class="card-head">
        <h2 tabIndex={-1} ref={heading}>
          <span class="step" aria-hidden="true">
            {step}
          </span>
          {title}
        </h2>
        {beside}
      </div>
      {children}
    </section>
  );
}

/** One question within a place of the results. */
export const Part = ({ title, children }: Parent & { title: string }) => (
  <section class="part stack" aria-label={title}>
    <h3>{title}</h3>
    {children}
  </section>
);

/** Its contents are drawn once it has been opened. `demandsAttention` opens it. */
export function Disclosure({
  summary,
  demandsAttention,
  children,
}: Parent & { summary: string; demandsAttention?: boolean }) {
  const [isDrawn, setDrawn] = useState(false);
  const details = useRef<HTMLDetailsElement>(null);
  useLayoutEffect(() => {
    if (demandsAttention) details.current!.open = true;
  }, [demandsAttention]);
  // The set-up card sticks to the window's foot only while it is small, so what opens in it would else jump out of sight.
  useLayoutEffect(() => {
    if (isDrawn) details.current!.scrollIntoView({ block: 'nearest' });
  }, [isDrawn]);
  return (
    <details ref={details} onToggle={() => setDrawn(true)}>
      <summary>{summary}</summary>
      <div class="stack">{isDrawn && children}</div>
    </details>
  );
}

interface NoticeProps extends Parent {
  text: string;
  tone?: 'warning';
  role?: 'status' | 'alert';
}

/** A line of text with what can be done about it. */
export const Notice = ({ text, tone, role, children }: NoticeProps) => (
  <div class={`notice ${tone ?? ''}`} role={role}>
    <span>{text}</span>
    {children}
  </div>
);

export const Bullets = ({ items }: { items: string[] }) => (
  <ul>
    {items.map((item) => (
      <li>{item}</li>
    ))}
  </ul>
);

/** The first few of many lines, and the rest on request. */
export function FirstFew({ items, noun, most = 8 }: { items: string[]; noun: string; most?: number }) {
  const rest = items.slice(most);
  return (
    <>
      <Bullets items={items.slice(0, most)} />
      {rest.length > 0 && (
        <Disclosure summary={`${rest.length} more ${noun}${rest.length > 1 ? 's' : ''}`}>
          <Bullets items={rest} />
        </Disclosure>
      )}
    </>
  );
}

/** A large figure with its meaning. */
export const Stat = ({
  label,
  figure,
  meaning,
  tone = '',
}: {
  label: string;
  figure: string;
  meaning: string;
  tone?: string;
}) => (
  <div class={`stat ${tone}`}>
    <h4>{label}</h4>
    <strong>{figure}</strong>
    <p>{meaning}</p>
  </div>
);

interface TableProps {
  label: string;
  /** A heading that is no string brings its own cell. */
  header: ComponentChildren[];
  rows: ComponentChildren[][];
  class?: string;
}

export const Table = ({ label, header, rows, class: own = '' }: TableProps) => (
  <div class={`scroller ${own}`} tabIndex={0} role="group" aria-label={label}>
    <table aria-label={label}>
      <thead>
        <tr>{header.map((cell) => (typeof cell === 'string' ? <th scope="col">{cell}</th> : cell))}</tr>
      </thead>
      <tbody>
        {rows.map(([name, ...cells]) => (
          <tr>
            <th scope="row">{name}</th>
            {cells.map((cell) => (
              <td>{cell}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);

export const Name = ({ children }: { children: string }) => (
  <span class="name" title={children}>
    {children}
  </span>
);

/** For a control that is about to vanish: passes the focus to its card or part, so that the keyboard keeps its place. */
export function keepingFocus(action: () => unknown): () => void {
  return () => {
    const holder = document.activeElement?.closest<HTMLElement>('section, main');
    if (holder) Object.assign(holder, { tabIndex: -1 }).focus({ preventScroll: true });
    action();
  };
}
