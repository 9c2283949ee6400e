import type { Backtest, Forecast, ResampleOptions, Table } from '../types.js';

/** A `Date` is written as its UTC clock reads. NaN and null leave the cell empty. */
export type WorkbookCell = string | number | Date | null;

export interface WorkbookSheet {
  /** Up to 31 characters, without any of `[]/\:*?`. */
  name: string;
  /** The first row is the header. */
  rows: WorkbookCell[][];
}

export interface WorkbookOptions {
  forecast: Forecast;
  /** Gets a sheet of its own, and completes the periods that have begun. */
  history?: Table;
  backtest?: Backtest;
  /** The series to write, in this order. Default: all. */
  series?: string[];
  /** Frequencies for `Forecast.resample`, with a sheet for each. Default: every one that gives a whole period. */
  periods?: string[];
  /** How steps are combined, in the periods and over the whole horizon. Default: each column's own way. */
  aggregate?: ResampleOptions['aggregate'];
  /** The month, 1 to 12, in which years and first quarters begin. */
  fiscalYearStart?: number;
  /** Lists of keys for `Forecast.groupBy`, with a sheet for each. Default: each key that groups the series. */
  groups?: string[][];
  /** Sheets of your own, placed before the last one. */
  sheets?: WorkbookSheet[];
}
