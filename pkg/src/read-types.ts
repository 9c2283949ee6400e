import type { Note, Table } from './types.js';

/** How the values that fall on one step become one. */
export type Aggregate = 'sum' | 'mean' | 'first' | 'last' | 'min' | 'max';

/** What the file offers for the options, and what was made of it. */
export interface TableSource {
  /** The choices for `sheet`: a workbook's sheets, or the tables in a zip file. */
  sheets: string[];
  /** The choices for `timeColumn`, `idColumns` and `valueColumns`. */
  headers: string[];
  /** The file's columns that gave the values. */
  valueColumns: string[];
  /**
   * Columns with a few different labels, such as products or campaigns. One listed in `idColumns` splits the rows into
   * series. One listed in `valueColumns` becomes a 0-or-1 column for each label.
   */
  categories: { name: string; count: number }[];
  /** How each of `valueColumns` was combined. Empty if no rows were. */
  aggregate: Record<string, Aggregate>;
}

export interface ParsedTable extends Table {
  time: Float64Array;
  columns: {
    name: string;
    values: Float64Array;
    /** The unit or currency that the file gives the values, as it is written there: `ms`, `%`, `€`, `USD`. */
    unit?: string;
    /** How the file's rows were combined into each step, if they were. */
    aggregate?: Aggregate;
  }[];
  /** An ISO 8601 duration (`PT30M`, `PT1H`, `P1D`, `P1W`, `P1M`, `P3M`, `P1Y`), `business-day`, or `index` when the file has no times. */
  frequency: string;
  /** Everything guessed, dropped or repaired, in words a spreadsheet user understands. */
  notes: Note[];
  /** The zone that the file was read in, if one was set. Training follows it by default. */
  timeZone?: string;
  source: TableSource;
}

/** Every guess has an override. */
export interface ReadOptions {
  /** A WHATWG label, such as `windows-1251`. */
  encoding?: string;
  /** One ASCII character. A space stands for any run of spaces. */
  delimiter?: string;
  /** A workbook's sheet, or a file in a zip archive. */
  sheet?: string;
  /** The header's row in the file, from 1, or 0 for no header. */
  headerRow?: number;
  layout?: 'wide' | 'long' | 'periods-across' | 'year-by-month';
  /** The column of times, or `null` to number the rows instead. */
  timeColumn?: string | null;
  /** The columns that name each series, in a long table, a list of events or a periods-across table. `[]` means none. */
  idColumns?: string[];
  /** The columns to keep. A text column becomes one 0-or-1 column for each of its labels. */
  valueColumns?: string[];
  /** Adds a series of this name that counts the rows in each step. */
  countColumn?: string;
  dateOrder?: 'day-first' | 'month-first' | 'year-first';
  /** What a time that is a plain number means. `digits` is `202401` or `20240131`; `index` only orders the rows. */
  timeFormat?: 'year' | 'digits' | 'excel' | 'epoch-seconds' | 'epoch-milliseconds' | 'index';
  /**
   * An IANA name, such as `Europe/Madrid`. Times written without an offset are in this zone, and days, weeks and months
   * are cut at its midnights. Daily and slower rows stay dated at UTC midnight of their local date.
   */
  timeZone?: string;
  /** Two-digit years fall in the 100 years that start with this one (1 to 9900). */
  firstYear?: number;
  decimal?: '.' | ',';
  /** More cell values that mean "missing". */
  missing?: (string | number)[];
  /** What a cell with only a dash means. Default `missing`. */
  dash?: 'missing' | 'zero';
  /** The step between rows, written as in `ParsedTable.frequency`. Finer data is resampled to it. */
  frequency?: string;
  /** How values that fall on one step are combined: one way for all, or by the name of the file's column. */
  aggregate?: Aggregate | Record<string, Aggregate>;
  /** What becomes of a first or last step that is summed but only partly covered. Default `drop`. */
  partialSteps?: 'drop' | 'keep';
  /** The value of a step that has no row. Default `missing`, or `zero` when uneven rows are summed. */
  absent?: 'missing' | 'zero';
}
