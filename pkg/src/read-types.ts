import type { Note, Table } from './types.js';

/** How the values that fall on one step become one. */
export type Aggregate = 'sum' | 'mean' | 'first' | 'last' | 'min' | 'max';

/** What a column means. `readTable` fills this in, and a table built by hand may. */
export interface ColumnAccount {
  /** The series' ids as they were written, and each label that goes with them: `{ store: '101', region: 'North' }`. */
  keys?: Record<string, string>;
  /**
   * What the values measure: the file's column that gave them, such as `units`. Like columns side by side, such as
   * `North` and `South`, share one, which is `value` if the file has no word for it. Only series of one measure are
   * added together by default.
   */
  measure?: string;
  /** The unit or currency that the file gives the values, as it is written there: `ms`, `%`, `€`, `USD`. */
  unit?: string;
  /** How steps combine into a longer period: `sum` for sales, `mean` for a price, `last` for a balance. */
  aggregate?: Aggregate;
  /** `false` if a sum over series means nothing, as for prices or temperatures. Two balances can be added. */
  additive?: boolean;
  /** The columns that this one is the total of. A sum over series that has them must leave it out. */
  totalOf?: string[];
}

/** A guess that moves a total, as a question to put to the user. It stays listed once an option has answered it. */
export interface Guess {
  /** The option that answers it. */
  option: 'absent' | 'aggregate' | 'totals' | 'measures' | 'fiscalYearStart' | 'fiscalYearNamedBy' | 'decimal';
  /** In plain words: `Is a day with no row a zero?` It stays the same whichever answer is chosen. */
  question: string;
  /** The series that it is about. */
  series: string[];
  /** One is `chosen`. To choose another, read the file again with its `options`, which include those already given. */
  answers: { label: string; chosen: boolean; options: ReadOptions }[];
}

/** As `apache-arrow` and DuckDB give one. */
export interface ArrowTable {
  numRows: number;
  schema: { fields: readonly unknown[] };
  getChildAt(index: number): Iterable<unknown> | null;
}

/** What the file offers for the options, and what was made of it. */
export interface TableSource {
  /** The choices for `sheet`: a workbook's sheets, or the tables in a zip file. */
  sheets: string[];
  /** The choices for `timeColumn`, `idColumns` and `valueColumns`. */
  headers: string[];
  /** The file's columns that gave the values. */
  valueColumns: string[];
  /**
   * Columns with recurring labels, such as products or campaigns. One listed in `idColumns` splits the rows into
   * series. One listed in `valueColumns` becomes a 0-or-1 column for each label, if it has at most 100.
   */
  categories: { name: string; count: number }[];
  /** How each of `valueColumns` was combined. Empty if no rows were. */
  aggregate: Record<string, Aggregate>;
}

export interface ParsedTable extends Table {
  time: Float64Array;
  columns: (ColumnAccount & { name: string; values: Float64Array })[];
  /** An ISO 8601 duration (`PT30M`, `PT1H`, `P1D`, `P1W`, `P1M`, `P3M`, `P1Y`), `business-day`, or `index` when the file has no times. */
  frequency: string;
  /** Everything guessed, dropped or repaired, in words a spreadsheet user understands. */
  notes: Note[];
  guesses: Guess[];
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
  /** A workbook's sheet, or a file in a zip archive. `*` joins all that have the same layout. */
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
  /** The month, 1 to 12, in which fiscal years such as `FY2024` and `2023/24` begin. Default: from the months' order. */
  fiscalYearStart?: number;
  /** Whether `FY2024` is the fiscal year that ends in 2024 or the one that starts in it. Default `end`. */
  fiscalYearNamedBy?: 'start' | 'end';
  decimal?: '.' | ',';
  /** More cell values that mean "missing". */
  missing?: (string | number)[];
  /** What a cell with only a dash means. Default `missing`. */
  dash?: 'missing' | 'zero';
  /** The step between rows, written as in `ParsedTable.frequency`. Finer data is resampled to it. */
  frequency?: string;
  /**
   * How values combine, within a step and over longer periods: one way for all, or by the name of the file's column or
   * of a measure.
   */
  aggregate?: Aggregate | Record<string, Aggregate>;
  /** What becomes of a first or last step that is summed but only partly covered. Default `drop`. */
  partialSteps?: 'drop' | 'keep';
  /** The value of a step that has no row. Default: `zero` in a list of sales or other amounts, and else `missing`. */
  absent?: 'missing' | 'zero';
  /** Which series are totals, and of which: `{ Sum: ['North', 'South'] }`. `[]` says that one is no total. */
  totals?: Record<string, string[]>;
  /** The `measure` of a series, or of a column of the file: `{ Wholesale: 'sales' }`. */
  measures?: Record<string, string>;
}
