// Turns row objects and Arrow tables into the cells that the reader takes. Arrow's are known by their shape alone.
import { describe, ScoreGradError } from './error.js';
import { hasTag, isRecord } from './options/checks.js';
import type { Cell } from './protocol.js';
import type { ArrowTable } from './read-types.js';
import type { Note } from './types.js';

export interface Rows {
  header: string[];
  rows: Cell[][];
  notes: Note[];
}

/** How a column of Arrow or Parquet holds its values, where they do not show it themselves. */
export interface ColumnType {
  /** Epoch milliseconds: of a true instant, or of what a local clock shows. */
  time?: 'instant' | 'local';
  /** The decimal places of a whole number that stands for a decimal. */
  scale?: number;
  /** A time of day is counted in this part of a second. */
  perSecond?: number;
}

interface ArrowField {
  name: string;
  type: { typeId: number; scale?: number; unit?: number; timezone?: string | null };
}

/** From Arrow's format. */
const [DECIMAL, DATE, TIME, TIMESTAMP] = [7, 8, 9, 10];

function typeOf({ type }: ArrowField): ColumnType {
  if (type.typeId === DATE || type.typeId === TIMESTAMP) return { time: type.timezone ? 'instant' : 'local' };
  if (type.typeId === TIME) return { perSecond: 1000 ** (type.unit ?? 0) };
  return type.typeId === DECIMAL ? { scale: type.scale } : {};
}

/** Arrow gives a decimal as the 32-bit words of a signed whole number, the lowest first. */
function wholeNumber(words: Uint32Array): number {
  const unsigned = words.reduceRight((high, word) => (high << 32n) | BigInt(word), 0n);
  return Number(BigInt.asIntN(32 * words.length, unsigned));
}

const isDecimal = (value: unknown): value is Uint32Array =>
  typeof value === 'object' && value !== null && Symbol.for('isArrowBigNum') in value;

function toCell(value: unknown, { time, scale = 0, perSecond }: ColumnType = {}): Cell {
  if (value === null || value === undefined) return value;
  if (time ?? perSecond) {
    const date = new Date(perSecond ? (Number(value) * 1000) / perSecond : Number(value));
    if (time === 'instant' || Number.isNaN(date.getTime())) return date;
    return date
      .toISOString()
      .slice(perSecond ? 11 : 0, -1)
      .replace(/(T00:00:00)?\.000$/, '');
  }
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') return value;
  if (hasTag(value, 'Date')) return new Date(value as Date);
  if (isDecimal(value)) return wholeNumber(value) / 10 ** scale;
  // Temporal, Luxon, Day.js and decimal libraries all write themselves as text this way.
  const written = (value as { toJSON?: () => unknown }).toJSON?.();
  return typeof written === 'string' || typeof written === 'number' ? written : describe(value);
}

/** pandas saves an index that has no name under one of its own making. */
const withoutMadeUpName = (name: string) => (/^__index_level_\d+__$/.test(name) ? '' : name);

export function typedRows(names: string[], types: ColumnType[], rows: unknown[][]): Rows {
  const header = names.map(withoutMadeUpName);
  // The reader knows such an index by its place before the other columns.
  const order = [...header.keys()].sort((a, b) => Number(header[a] !== '') - Number(header[b] !== ''));
  const cells = rows.map((row) => order.map((at) => toCell(row[at], types[at])));
  return { header: order.map((at) => header[at]!), rows: cells, notes: [] };
}

function arrowRows(fields: ArrowField[], rows: unknown[][]): Rows {
  return typedRows(
    fields.map(({ name }) => name),
    fields.map(typeOf),
    rows,
  );
}

export function isArrowTable(source: unknown): source is ArrowTable {
  const table = source as Partial<ArrowTable> | null | undefined;
  return typeof table?.getChildAt === 'function' && Array.isArray(table.schema?.fields);
}

export function rowsOfArrow(table: ArrowTable): Rows {
  const fields = table.schema.fields as ArrowField[];
  const columns = fields.map((_, at) => Array.from(table.getChildAt(at) ?? []));
  return arrowRows(
    fields,
    Array.from({ length: table.numRows }, (_, row) => columns.map((column) => column[row])),
  );
}

/** A row of `table.toArray()` leads back to its table's fields. */
function fieldsOf(row: unknown): ArrowField[] | undefined {
  type Linked = Record<symbol, { type?: { children?: ArrowField[] } } | undefined> | null | undefined;
  return (row as Linked)?.[Symbol.for('parent')]?.type?.children;
}

export function rowsOfObjects(source: unknown[]): Rows {
  const fields = fieldsOf(source[0]);
  if (fields && source.every(fieldsOf))
    return arrowRows(
      fields,
      source.map((row) => (row as { toArray(): unknown[] }).toArray()),
    );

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
  const unscaled = header.filter((key) => isDecimal(records.find((record) => record[key] != null)?.[key]));
  const notes = unscaled.map((key) => ({
    code: 'number-format',
    message: `"${key}" holds Arrow decimals without their scale, so they were read as whole numbers. If they have decimal places, pass the Arrow table itself.`,
  }));
  return { header, rows, notes };
}
