import { poolFor } from './client/pool.js';
import { describe, messageOf, ScoreGradError } from './error.js';
import { bytes, hasTag, isBytes, isRecord } from './options/checks.js';
import { checkRead } from './options/schema.js';
import type { Cell } from './protocol.js';
import type { ParsedTable, ReadOptions } from './read-types.js';

const MAX_FILE_BYTES = 300_000_000;
/** The reader makes no guess after these. */
const LAST_REFUSALS = ['duplicate-times', 'irregular-times'];
const MOST_TRIES = 5;

function toCell(value: unknown): Cell {
  if (typeof value === 'bigint') return Number(value);
  if (value === null || ['string', 'number', 'boolean', 'undefined'].includes(typeof value)) return value as Cell;
  if (hasTag(value, 'Date')) return new Date(value as Date);
  // Temporal, Luxon, Day.js and decimal libraries all write themselves as text this way.
  const written = (value as { toJSON?: () => unknown }).toJSON?.();
  return typeof written === 'string' || typeof written === 'number' ? written : describe(value);
}

function readRows(source: unknown[], options: ReadOptions): Promise<ParsedTable> {
  const keys = new Set<string>();
  const records = Array.from(source, (record, index) => {
    if (!isRecord(record)) {
      const message = `Each row must be an object, such as { date, sales }, but row ${index + 1} is ${describe(record)}.`;
      throw new ScoreGradError('invalid-source', message, { row: index + 1 });
    }
    for (const key of Object.keys(record)) keys.add(key);
    return record;
  });
  const header = [...keys];
  const rows = records.map((record) =>
    header.map((key) => (Object.hasOwn(record, key) ? toCell(record[key]) : undefined)),
  );
  return poolFor('cpu').run('readRows', [header, rows, options]);
}

function readBytes(own: Uint8Array<ArrayBuffer>, options: ReadOptions): Promise<ParsedTable> {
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

async function readOnce(source: unknown, options: ReadOptions): Promise<ParsedTable> {
  if (Array.isArray(source)) return readRows(source, options);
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

/** Reads a CSV, JSON or spreadsheet file. A string is the file's text, never a path or a URL. Objects are rows. */
export async function readTable(
  source: Blob | ArrayBuffer | Uint8Array | string | readonly object[],
  options?: ReadOptions,
): Promise<ParsedTable> {
  const checked = checkRead(options);
  try {
    return { ...(await readOnce(source, checked)), guesses: [] };
  } catch (error) {
    if (error instanceof ScoreGradError && error.suggestion)
      Object.assign(error, { suggestion: await wholeSuggestion(source, checked, error) });
    throw error;
  }
}
