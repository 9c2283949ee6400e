import { poolFor } from './client/pool.js';
import { describe, messageOf, ScoreGradError } from './error.js';
import { bytes, hasTag, isBytes, isRecord } from './options/checks.js';
import { checkRead } from './options/schema.js';
import type { Cell } from './protocol.js';
import type { ParsedTable, ReadOptions } from './read-types.js';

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

/** Reads a CSV or spreadsheet file. A string is the file's text, never a path or a URL. Objects are rows. */
export async function readTable(
  source: Blob | ArrayBuffer | Uint8Array | string | readonly object[],
  options?: ReadOptions,
): Promise<ParsedTable> {
  const checked = checkRead(options);
  if (Array.isArray(source)) return readRows(source, checked);
  if (isBytes(source)) return readBytes(bytes(source, 'source'), checked);
  if (hasTag(source, 'Blob', 'File')) return readBytes(await contentsOf(source as Blob), checked);
  if (typeof source === 'string') return readBytes(new TextEncoder().encode(source), { ...checked, encoding: 'utf-8' });
  throw new ScoreGradError(
    'invalid-source',
    `readTable takes a file, its bytes, its text or a list of row objects, not ${describe(source)}.`,
  );
}
