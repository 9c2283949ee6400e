import type { Alarm, Forecast, Table } from '../types.js';

export interface ChartOptions {
  /** The name of the series to draw. Default: the first of the forecast, or of the history. */
  series?: string | undefined;
  /** What happened. Rows that a forecast covers are drawn over it. */
  history?: Table | undefined;
  /** One forecast, or several, such as the windows of a backtest. */
  forecast?: Forecast | readonly Forecast[] | undefined;
  /** Those of other series are left out. */
  alarms?: readonly Alarm[] | undefined;
  /** How many sample paths to draw. Default 0. */
  paths?: number | undefined;
  /** A value to mark with a horizontal line. */
  threshold?: number | undefined;
  /** Decides how times are written. Default: the forecast's, or that of a history from `readTable`. */
  frequency?: string | undefined;
  /** The IANA zone that times of day are shown in. Default: the forecast's or the history's, or else UTC. */
  timeZone?: string | undefined;
  /** What the values are measured in. Default: the unit of a column from `readTable`. */
  unit?: string | undefined;
  /** Days to mark and name, each as the UTC midnight of its date. */
  holidays?: readonly { time: number; name: string }[] | undefined;
  /** A forecast to compare with. Its median is drawn as a dashed line. */
  baseline?: Forecast | undefined;
}

/** Epoch milliseconds. */
export interface TimeRange {
  from: number;
  to: number;
}

export interface Chart {
  /** Replaces the options that are given and keeps the others. A zoom stays while it still shows data. */
  update(changes: ChartOptions): void;
  /** Shows a span of time, or without one the default view: the forecast and the rows just before it. */
  zoom(range?: TimeRange): void;
  /** The current view, with its title and legend. */
  toPng(): Promise<Blob>;
  /** Removes the chart from the page. */
  destroy(): void;
}
