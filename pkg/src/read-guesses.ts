// Gives each answer to the reader's questions the whole options that choose it.
import { isRecord } from './options/checks.js';
import type { Guess, ParsedTable, ReadOptions } from './read-types.js';

/** `Guess` in crates/reader/src/meaning/guesses.rs. */
interface EngineGuess extends Omit<Guess, 'answers'> {
  answers: { label: string; chosen: boolean; value: string | number | [name: string, value: unknown][] }[];
}

export type EngineTable = Omit<ParsedTable, 'guesses'> & { guesses?: EngineGuess[] };

/** An option that goes by name keeps its other entries. An entry with no value is taken out. */
function withEntries(given: unknown, entries: [string, unknown][]): object {
  const all = new Map([...(isRecord(given) ? Object.entries(given) : []), ...entries]);
  return Object.fromEntries([...all].filter(([, value]) => value !== undefined && value !== null));
}

export function withAnswers({ guesses = [], ...table }: EngineTable, given: ReadOptions): ParsedTable {
  const answered = ({ answers, ...guess }: EngineGuess): Guess => ({
    ...guess,
    answers: answers.map(({ label, chosen, value }) => {
      const setting = Array.isArray(value) ? withEntries(given[guess.option], value) : value;
      return { label, chosen, options: chosen ? { ...given } : { ...given, [guess.option]: setting } };
    }),
  });
  return { ...table, guesses: guesses.map(answered) };
}
