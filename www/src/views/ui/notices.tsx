import type { Note } from 'scoregrad-wasm';
import { inPageWords, messageOf } from '../../messages.js';
import { FirstFew, type Parent } from './layout.js';

export const ErrorNotice = ({ title, error, children }: Parent & { title: string; error?: unknown }) => (
  <div class="notice error" role="alert">
    <strong>{title}</strong>
    {error !== undefined && <p>{messageOf(error)}</p>}
    {children}
  </div>
);

/** `besides` are those that have been shown elsewhere. */
export function Notes({ notes, besides = [], id }: { notes: Note[]; besides?: Note[]; id?: string }) {
  const said = new Set(besides.map(({ message }) => message));
  const messages = [
    ...new Set(notes.filter(({ message }) => !said.has(message)).map(({ message }) => inPageWords(message))),
  ];
  if (messages.length === 0) return null;
  return (
    <div class="notes" id={id}>
      <FirstFew items={messages} noun="note" />
    </div>
  );
}
