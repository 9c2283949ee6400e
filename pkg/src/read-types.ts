import type { Note, Table } from './types.js';

export interface ParsedTable extends Table {
  time: Float64Array;
  columns: { name: string; values: Float64Array }[];
  /** An ISO 8601 duration (`PT30M`, `PT1H`, `P1D`, `P1W`, `P1M`, `P3M`, `P1Y`), `business-day`, or `index` when the file has no times. */
  frequency: string;
  /** Everything guessed, dropped or repaired, in words a spreadsheet user understands. */
  notes: Note[];
  /** What the file offers for `sheet`, and for `timeColumn`, `idColumns` and `valueColumns`. */
  source: { sheets: string[]; headers: string[] };
}

/** Every guess has an override. */
export interface ReadOptions {
  /** A WHATWG label, such as `windows-1251`. */
  encoding?: string;
  /** One ASCII character. A space stands for any run of spaces. */
  delimiter?: string;
  sheet?: string;
  /** The header's row in the file, from 1, or 0 for no header. */
  headerRow?: number;
  layout?: 'wide' | 'long' | 'periods-across' | 'year-by-month';
  /** The column of times, or `null` to number the rows instead. */
  timeColumn?: string | null;
  /** The columns that name each series, in a long or periods-across table. `[]` means none. */
  idColumns?: string[];
  /** The columns of numbers to keep. */
  valueColumns?: string[];
  dateOrder?: 'day-first' | 'month-first' | 'year-first';
  /** What a time that is a plain number means. `digits` is `202401` or `20240131`; `index` only orders the rows. */
  timeFormat?: 'year' | 'digits' | 'excel' | 'epoch-seconds' | 'epoch-milliseconds' | 'index';
  /** Two-digit years fall in the 100 years that start with this one (1 to 9900). */
  firstYear?: number;
  decimal?: '.' | ',';
  /** More cell values that mean "missing". */
  missing?: (string | number)[];
  /** The step between rows, written as in `ParsedTable.frequency`. Finer data is resampled to it. */
  frequency?: string;
  /** How values that fall on one step are combined. */
  aggregate?: 'sum' | 'mean' | 'first' | 'last';
  /** The value of a step that has no row. Default `missing`, or `zero` when uneven rows are summed. */
  absent?: 'missing' | 'zero';
}
