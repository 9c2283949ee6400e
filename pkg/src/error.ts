import type { ReadOptions } from './read-types.js';

/** An error as it crosses from the engine or a worker. */
export interface Fault {
  code: string;
  message: string;
  row?: number;
  column?: string;
  value?: string;
  suggestion?: ReadOptions;
}

const BRAND = Symbol.for('scoregrad-wasm.error');

/** Messages put an option's name in backticks, and the user's own text in quotes. */
function optionsIn(message: string): string[] {
  const mentions = message.replace(/"[^"]*"/g, '').matchAll(/`(\w+)[^`]*`/g);
  return [...new Set(Array.from(mentions, ([, name]) => name!))];
}

/** Every rejection is one of these, except an abort, which rejects with the signal's reason. */
export class ScoreGradError extends Error {
  override readonly name = 'ScoreGradError';
  /** Stable between releases, unlike the message. */
  readonly code: string;
  /** The row at fault, counted from 1, where there is one. */
  declare readonly row?: number;
  declare readonly column?: string;
  /** The cell at fault, as it was written. */
  declare readonly value?: string;
  /** On a file refused for needing a guess: the whole set of options that reads it in the likeliest way. */
  declare readonly suggestion?: ReadOptions;
  /** The options that the message names, as at fault or as a remedy. */
  readonly options: string[];

  constructor(code: string, message: string, details: Omit<Fault, 'code' | 'message'> & { cause?: unknown } = {}) {
    const { cause, ...place } = details;
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.options = optionsIn(message);
    Object.assign(this, place);
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** Each entry point of the package has its own copy of this class, and `instanceof` accepts them all. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    if (this !== ScoreGradError) return super[Symbol.hasInstance](value);
    return value instanceof Error && BRAND in value;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** A short form of any value, for a message. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'bigint') return `the BigInt ${value}`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (value instanceof Promise) return 'a Promise';
  return value instanceof Date ? 'a Date' : 'an object';
}
