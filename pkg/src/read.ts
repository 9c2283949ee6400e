import { poolFor } from './client/pool.js';
import { describe, messageOf, ScoreGradError } from './error.js';
import { bytes, hasTag, isBytes } from './options/checks.js';
import { checkRead } from './options/schema.js';
import { type EngineTable, withAnswers } from './read-guesses.js';
import { isArrowTable, type Rows, rowsOfArrow, rowsOfObjects, typedRows } from './read-rows.js';
import type { ArrowTable, ParsedTable, ReadOptions } from './read-types.js';

const MAX_FILE_BYTES = 300_000_000;
/** The reader makes no guess after these. */
const LAST_REFUSALS = ['duplicate-times', 'irregular-times'];
const MOST_TRIES = 5;
const MAX_PARQUET_CELLS = 20_000_000;

async function readRows({ header, rows, notes }: Rows, options: ReadOptions): Promise<EngineTable> {
  const table = await poolFor('cpu').run('readRows', [header, rows, options]);
  return { ...table, notes: [...notes, ...table.notes] };
}

/** A CSV file may begin with these letters too, but will not end with them. */
function isParquet(own: Uint8Array): boolean {
  const isMark = (at: number) => String.fromCharCode(...own.subarray(at, at + 4)) === 'PAR1';
  return own.length >= 12 && isMark(0) && isMark(own.length - 4) && own.subarray(-8).includes(0);
}

async function rowsOfParquet(file: ArrayBuffer): Promise<Rows> {
  const { openParquet } = await import('./parquet.js').catch((cause: unknown) => {
    throw new ScoreGradError('load-failed', `The Parquet reader could not be loaded: ${messageOf(cause)}`, { cause });
  });
  try {
    const table = openParquet(file);
    if (table.cells <= MAX_PARQUET_CELLS) return typedRows(table.names, table.types, await table.read());
  } catch (cause) {
    const message = `The Parquet file is damaged, or is compressed by other means than Snappy, gzip and Zstandard: ${messageOf(cause)}`;
    throw new ScoreGradError('not-a-table', message, { cause });
  }
  throw new ScoreGradError('too-large', `The table is too large: as Parquet the limit is ${MAX_PARQUET_CELLS} cells.`);
}

function readBytes(own: Uint8Array<ArrayBuffer>, options: ReadOptions): Promise<EngineTable> {
  if (isParquet(own)) return rowsOfParquet(own.buffer).then((rows) => readRows(rows, options));
  return poolFor('cpu').run('readTable', [own, options], { transfer: [own.buffer] });
}

async function contentsOf(file: Blob): Promise<Uint8Array<ArrayBuffer>> {
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch (cause) {
    throw new ScoreGradError(
      'invalid-source',
      `The file could not be read. It may have been moved or changed: ${messageOf(cause)}`,
      { cause },
    );
  }
}

/** The engine has the same limit, but by then the file would be in memory twice. */
function checkSize(size: number): void {
  if (size > MAX_FILE_BYTES)
    throw new ScoreGradError('too-large', `The table is too large: it is over ${MAX_FILE_BYTES / 1e6} MB.`);
}

async function readOnce(source: unknown, options: ReadOptions): Promise<EngineTable> {
  if (Array.isArray(source)) return readRows(rowsOfObjects(source), options);
  if (isArrowTable(source)) return readRows(rowsOfArrow(source), options);
  if (isBytes(source)) {
    checkSize(source.byteLength);
    return readBytes(bytes(source, 'source'), options);
  }
  if (hasTag(source, 'Blob', 'File')) {
    checkSize((source as Blob).size);
    return readBytes(await contentsOf(source as Blob), options);
  }
  if (typeof source === 'string') {
    checkSize(source.length);
    return readBytes(new TextEncoder().encode(source), { ...options, encoding: 'utf-8' });
  }
  throw new ScoreGradError(
    'invalid-source',
    `readTable takes a file, its bytes, its text or a list of row objects, not ${describe(source)}.`,
  );
}

const suggestionOf = (error: unknown) => (error instanceof ScoreGradError ? error.suggestion : undefined);

/**
 * The engine suggests only what gets past the refusal at hand. Another guess may wait behind it, as in a list of orders
 * with ambiguous dates, so the file is tried with each suggestion until there is no more.
 */
async function wholeSuggestion(source: unknown, options: ReadOptions, refusal: ScoreGradError): Promise<ReadOptions> {
  let whole = { ...options, ...refusal.suggestion };
  for (let tries = LAST_REFUSALS.includes(refusal.code) ? 0 : MOST_TRIES; tries > 0; tries--) {
    const more = await readOnce(source, whole).then(() => undefined, suggestionOf);
    if (!more) break;
    whole = { ...whole, ...more };
  }
  return whole;
}

/** Reads a CSV, JSON, Parquet or spreadsheet file, rows, or an Arrow table. A string is a file's text, never a path. */
export async function readTable(
  source: Blob | ArrayBuffer | Uint8Array | string | readonly object[] | ArrowTable,
  options?: ReadOptions,
): Promise<ParsedTable> {
  const checked = checkRead(options);
  try {
    return withAnswers(await readOnce(source, checked), checked);
  } catch (error) {
    if (error instanceof ScoreGradError && error.suggestion)
      Object.assign(error, { suggestion: await wholeSuggestion(source, checked, error) });
    throw error;
  }
}
