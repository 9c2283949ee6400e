import { type Note, ScoreGradError } from 'scoregrad-wasm';
import { count, every, span } from '../words.js';
import { bullets, disclosure, div, el } from './dom.js';

const NOTES_IN_VIEW = 8;

/** For the errors whose own message speaks to a programmer. */
const ADVICE: Record<string, string> = {
  'webgpu-unavailable': 'WebGPU is not available here. Under Advanced, set “Device” to “Automatic”.',
  'load-failed': 'A part of this page could not be loaded. Check your connection, then try again.',
  diverged:
    'The calculation became unstable. Under Advanced, try more sampler steps, another seed or the default settings.',
};

/** The page's names for the options that messages from training mention. */
const OPTIONS: Record<string, string> = {
  holidays: '“Public holidays”',
  timeZone: '“Time zone”',
  horizon: '“How far ahead”',
  samples: '“Paths”',
  covariates: '“Known in advance”',
  given: 'the scenario',
};

/** The package names frequencies by their ISO codes, and options in backticks. The page's menus have neither. */
export function inPageWords(message: string): string {
  return message
    .replace(/"(PT?\d+[YMWDHS]|business-day)"/g, (_, code: string) => `“${every(code)}”`)
    .replace(
      /\b(to|of|at|is|are|not|be) (PT?\d+[YMWDHS])\b/g,
      (_, word: string, code: string) => `${word} ${span(1, code)}`,
    )
    .replace(/`(\w+)`/g, (mention, option: string) => (Object.hasOwn(OPTIONS, option) ? OPTIONS[option]! : mention));
}

export function messageOf(error: unknown): string {
  const advice = error instanceof ScoreGradError ? ADVICE[error.code] : undefined;
  return advice ?? (error instanceof Error ? error.message : String(error));
}

export function errorNotice(title: string, message: string): HTMLElement {
  return el(
    'div',
    { className: 'notice error', role: 'alert' },
    el('strong', {}, title),
    el('p', {}, inPageWords(message)),
  );
}

/** Nothing when there are no notes. */
export function noteList(notes: Note[]): HTMLElement | undefined {
  const messages = [...new Set(notes.map(({ message }) => inPageWords(message)))];
  const rest = messages.slice(NOTES_IN_VIEW);
  if (messages.length === 0) return undefined;
  return div(
    'notes',
    bullets(messages.slice(0, NOTES_IN_VIEW)),
    rest.length > 0 && disclosure(count(rest.length, 'more note'), bullets(rest)),
  );
}
