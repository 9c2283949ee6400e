import { type Note, ScoreGradError } from 'scoregrad-wasm';
import { count } from '../words.js';
import { disclosure, div, el } from './dom.js';

const NOTES_IN_VIEW = 8;

/** For the errors whose own message speaks to a programmer. */
const ADVICE: Record<string, string> = {
  'webgpu-unavailable': 'WebGPU is not available here. Under Advanced, set “Device” to “Automatic”.',
  'load-failed': 'A part of this page could not be loaded. Check your connection, then try again.',
  diverged:
    'The calculation became unstable. Under Advanced, try more sampler steps, another seed or the default settings.',
};

export function messageOf(error: unknown): string {
  const advice = error instanceof ScoreGradError ? ADVICE[error.code] : undefined;
  return advice ?? (error instanceof Error ? error.message : String(error));
}

export function errorNotice(title: string, message: string): HTMLElement {
  return el('div', { className: 'notice error', role: 'alert' }, el('strong', {}, title), el('p', {}, message));
}

/** Nothing when there are no notes. */
export function noteList(notes: Note[]): HTMLElement | undefined {
  const messages = [...new Set(notes.map(({ message }) => message))];
  const list = (some: string[]) => el('ul', {}, ...some.map((message) => el('li', {}, message)));
  const rest = messages.slice(NOTES_IN_VIEW);
  if (messages.length === 0) return undefined;
  return div(
    'notes',
    list(messages.slice(0, NOTES_IN_VIEW)),
    rest.length > 0 && disclosure(count(rest.length, 'more note'), list(rest)),
  );
}
