import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { type ParsedTable, readTable, type SampleOptions, type Table } from 'scoregrad-wasm';
import { firstRows } from '../tests/support/tables.mjs';

export interface Task {
  name: string;
  table: ParsedTable;
  /** The rows before those held back. */
  training: Table;
  horizon: number;
}

/** Reads `FILE:HORIZON[:HELD_BACK_ROWS]`. */
export async function loadTask(argument: string): Promise<Task> {
  const [, path, horizon, heldBack = '0'] = /^(.+?):(\d+)(?::(\d+))?$/.exec(argument) ?? [];
  if (!path) throw new Error(`"${argument}" is not FILE:HORIZON or FILE:HORIZON:HELD_BACK_ROWS`);
  const bytes = readFileSync(path);
  const table = await readTable(path.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  if (Number(heldBack) >= table.time.length) throw new Error(`${path} has only ${table.time.length} rows`);
  return {
    name: basename(path).replace(/\..*/, ''),
    table,
    training: firstRows(table, table.time.length - Number(heldBack)),
    horizon: Number(horizon),
  };
}

export function heldBackWindows({ name, table, training, horizon }: Task): number {
  const windows = Math.floor((table.time.length - training.time.length) / horizon);
  if (windows === 0) throw new Error(`this section needs at least ${horizon} held-back rows of ${name}`);
  return windows;
}

/** `plain` is stock burn operations; `gaussian` has the score network's correction off; `independent` has no second stage. */
export type Engine = 'fused' | 'plain' | 'gaussian' | 'independent';

export function withEngine(engine: Engine, options: SampleOptions = {}): SampleOptions {
  return { ...options, [Symbol.for('scoregrad-wasm.engine')]: engine };
}
