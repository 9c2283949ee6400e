// A forecast as plain data, which the modules in this folder do arithmetic on.
import type { PackedTable } from '../table.js';
import type { Device, Forecast, ForecastColumn, Relation } from '../types.js';

/** As the engine gives them. */
export type Paths = Pick<
  Forecast,
  'time' | 'frequency' | 'timeZone' | 'series' | 'totals' | 'samples' | 'paths' | 'notes'
>;

export interface PathData extends Paths, Pick<Forecast, 'columns' | 'device' | 'fiscalYearStart'> {
  /** The frequency of the steps that `resample` made the periods from. */
  resampledFrom?: string;
}

/** The engine's paths, with the table's account of each series and the sums that the model found. */
export function withAccounts(sampled: Paths, device: Device, table: PackedTable, relations: Relation[]): PathData {
  const accounts = new Map(table.columns.map((column) => [column.name, column]));
  const [present, exact] = [new Set(sampled.series), new Set(sampled.totals)];
  const found = new Map<string, string[]>();
  for (const { kind, series } of relations)
    if (kind === 'sum' && exact.has(series[0]!) && !found.has(series[0]!)) found.set(series[0]!, series.slice(1));

  const columns = sampled.series.map((name): ForecastColumn => {
    const { keys, measure, unit, aggregate, additive, totalOf = found.get(name) } = accounts.get(name) ?? {};
    const parts = totalOf?.filter((part) => part !== name && present.has(part));
    return defined({ name, keys, measure, unit, aggregate, additive, totalOf: parts?.length ? parts : undefined });
  });
  const totals = columns.filter(({ name, totalOf }) => totalOf ?? exact.has(name)).map(({ name }) => name);
  return { ...sampled, totals, columns, device, fiscalYearStart: table.fiscalYearStart };
}

/** Without the fields that are undefined. */
export function defined<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

/** The table's columns that hold a series' actual values: its summands, unless the table has only their sum. */
export function sourcesOf({ name, summands }: ForecastColumn, table: { has(name: string): boolean }): string[] {
  return !summands || (table.has(name) && !summands.every((part) => table.has(part))) ? [name] : summands;
}

/** The value that all have, if they agree. */
export const shared = <T>(values: T[]) => (values.every((value) => value === values[0]) ? values[0] : undefined);

/** The first few, for a message. */
export function listed(items: string[], most = 3): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '');
}

export const quoted = (names: string[], most?: number) =>
  listed(
    names.map((name) => `"${name}"`),
    most,
  );
