// Sheets of plain values, as the bytes of an .xlsx file.
import writeExcelFile, { type Cell } from 'write-excel-file/universal';
import { ScoreGradError } from '../error.js';
import { DAY } from '../wall-clock.js';
import { MOST_ROWS } from './sheets.js';
import type { WorkbookCell, WorkbookSheet } from './types.js';

const MOST_COLUMNS = 16_384;
const MOST_CHARACTERS = 32_767;
/** Excel has no dates before 1900, and counts a 29 February in that year. */
const FIRST_DATE = Date.UTC(1900, 2, 1);

function textOf(value: string): string {
  // Excel would decode `_x0041_` as a character.
  const text = value.slice(0, MOST_CHARACTERS).replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_');
  // The library looks strings up in a plain object, where "constructor" is taken. It drops the NUL again.
  return text in {} ? `${text}\0` : text;
}

/** One format for a whole column, with no more detail than its dates need. */
function dateFormat(column: (WorkbookCell | undefined)[]): string {
  const allMultiplesOf = (unit: number) => column.every((cell) => !(cell instanceof Date) || +cell % unit === 0);
  if (allMultiplesOf(DAY)) return 'yyyy-mm-dd';
  return `yyyy-mm-dd hh:mm${allMultiplesOf(60_000) ? '' : allMultiplesOf(1000) ? ':ss' : ':ss.000'}`;
}

function cellOf(value: WorkbookCell, format: string): Cell {
  if (typeof value === 'string') return { value: textOf(value), type: String, format: '@' };
  if (value instanceof Date) {
    if (+value >= FIRST_DATE) return { value, type: Date, format };
    return cellOf(value.toISOString().slice(0, format.length).replace('T', ' '), format);
  }
  if (value === null || !Number.isFinite(value)) return null;
  // The cell keeps every digit; the format only hides those that mean nothing.
  if (Math.abs(value) >= 1000) return { value, type: Number, format: '#,##0' };
  if (Number.isInteger(value) || Math.abs(value) < 0.01) return value;
  return { value, type: Number, format: Math.abs(value) < 1 ? '0.000' : '0.00' };
}

function layOut({ name, rows }: WorkbookSheet) {
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  if (rows.length > MOST_ROWS || width > MOST_COLUMNS) {
    const message = `The sheet "${name}" would have ${rows.length} rows and ${width} columns, which is more than Excel opens.`;
    throw new ScoreGradError('too-large', message);
  }
  const columns = Array.from({ length: width }, (_, column) => {
    const cells = rows.map((row) => row[column]);
    const format = dateFormat(cells);
    const lengthOf = (cell: unknown) => (cell instanceof Date ? format : typeof cell === 'string' ? cell : '').length;
    const longest = cells.reduce<number>((most, cell) => Math.max(most, lengthOf(cell)), 12);
    return { format, width: Math.min(longest + 2, width === 1 ? 160 : 50) };
  });
  const data = rows.map((row, index) =>
    row.map((value, column): Cell => {
      const cell = cellOf(value, columns[column]!.format);
      return index === 0 && typeof value === 'string' ? { ...(cell as object), fontWeight: 'bold' } : cell;
    }),
  );
  return { sheet: name, data, columns: columns.map((column) => ({ width: column.width })), stickyRowsCount: 1 };
}

export async function writeSheets(sheets: WorkbookSheet[]): Promise<Uint8Array<ArrayBuffer>> {
  const file = await writeExcelFile(sheets.map(layOut)).toBlob();
  return new Uint8Array(await file.arrayBuffer());
}
