import type { Note } from 'scoregrad-wasm';
import { count } from '../words.js';
import { disclosure, div, el } from './dom.js';

const NOTES_IN_VIEW = 4;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

export function errorNotice(title: string, message: string): HTMLElement {
  return el('div', { className: 'notice error', role: 'alert' }, el('strong', {}, title), el('p', {}, message));
}

/** Nothing when there are no notes. */
export function noteList(notes: Note[]): HTMLElement | undefined {
  const messages = [...new Set(notes.map(({ message }) => message))];
  const list = (some: string[]) => el('ul', {}, ...some.map((message) => el('li', {}, message)));
  const rest = messages.slice(NOTES_IN_VIEW);
  if (messages.length === 0) return undefined;
  return div('notes', list(messages.slice(0, NOTES_IN_VIEW)), rest.length > 0 && disclosure(count(rest.length, 'more note'), list(rest)));
}
