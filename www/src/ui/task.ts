// A button that starts a long job, with the place for its progress and its error.
import type { Control } from 'scoregrad-wasm';
import { div, el, fill } from './dom.js';
import { validate } from './fields.js';
import { errorNotice, messageOf } from './notices.js';
import { createProgress } from './progress.js';

export type Reporting = Required<Pick<Control, 'signal' | 'onProgress'>>;

interface TaskOptions {
  label: string;
  /** The heading of an error. */
  failure: string;
  /** Holds the fields that must be valid first. */
  fields?: HTMLElement;
  secondary?: boolean;
  work: (reporting: Reporting) => Promise<void>;
}

export function createTask({ label, failure, fields, secondary, work }: TaskOptions) {
  const trigger = el(
    'button',
    { type: 'button', className: secondary ? '' : 'primary', onclick: () => void run() },
    label,
  );
  const status = div('task');
  let running: AbortController | undefined;
  const cancel = () => running?.abort();

  let latest = Promise.resolve();
  const run = () => (running || (fields && !validate(fields)) ? latest : (latest = perform()));

  async function perform(): Promise<void> {
    running = new AbortController();
    const { signal } = running;
    const progress = createProgress(cancel);
    trigger.ariaDisabled = 'true';
    fill(status, progress.root);
    status.scrollIntoView({ block: 'nearest' });

    let outcome: HTMLElement | undefined;
    try {
      await work({ signal, onProgress: progress.report });
    } catch (error) {
      outcome = signal.aborted
        ? el('p', { className: 'hint', role: 'status' }, 'Cancelled. Your data and settings are as you left them.')
        : errorNotice(failure, messageOf(error));
    }
    if (status.contains(document.activeElement)) trigger.focus();
    fill(status, outcome);
    trigger.ariaDisabled = null;
    running = undefined;
  }

  /** Gives up a run whose settings have changed, and starts anew. */
  async function restart(): Promise<void> {
    cancel();
    await latest;
    await run();
  }

  /** Clears an error or a cancellation that no longer applies. */
  function forgetOutcome(): void {
    if (!running) fill(status);
  }

  return { trigger, status, run, restart, isRunning: () => running !== undefined, cancel, forgetOutcome };
}
