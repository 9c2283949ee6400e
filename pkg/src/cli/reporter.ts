import type { Note, Progress } from 'scoregrad-wasm';
import { withFlagNames } from './flags.js';

/** Names from the user's file must not be able to move the cursor or recolour the terminal. */
const printable = (text: string) => text.replace(/[^\P{Cc}\n\t]/gu, '\uFFFD');

/** Writes to standard error: one updating line on a terminal, and one line for each stage in a log. */
export class Reporter {
  quiet = false;
  readonly notes: Note[] = [];
  #stage = '';

  readonly progress = ({ stage, done, total }: Progress): void => {
    if (this.quiet) return;
    if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${stage} ${Math.floor((100 * done) / (total || 1))}%`);
    else if (stage !== this.#stage) process.stderr.write(`${stage}\n`);
    this.#stage = stage;
  };

  readonly tell = (notes: Note[]): void => {
    for (const note of notes) {
      if (this.notes.some(({ message }) => message === note.message)) continue;
      this.notes.push(note);
      if (!this.quiet) this.line(`note: ${note.message}`);
    }
  };

  line(text: string): void {
    this.clear();
    process.stderr.write(`${printable(withFlagNames(text))}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY && this.#stage) process.stderr.write('\r\x1b[K');
  }
}
