// The sums of series that a workbook shows: the grand total, and each level of a hierarchy.
import { type Cells, groupsOf, partColumns } from '../paths/cells.js';
import { type PathData, quoted } from '../paths/data.js';
import { checkKeys, groupPaths, keyNames } from '../paths/group.js';
import type { Note } from '../types.js';
import { AGGREGATE_WORDS } from './sheets.js';

export interface Level {
  /** Empty for the grand total. */
  keys: string[];
  sums: PathData;
}

/** Series that combine over time in different ways are not like things, whatever their measure. */
function splitMeasures({ columns }: Cells): Cells['columns'] {
  const byMeasure = groupsOf(columns, ({ measure }) => measure);
  const mixed = new Set(
    [...byMeasure].flatMap(([measure, all]) =>
      all.some(({ aggregate }) => aggregate !== all[0]!.aggregate) ? [measure] : [],
    ),
  );
  return columns.map((column) =>
    mixed.has(column.measure)
      ? {
          ...column,
          measure: `${column.measure ?? 'value'} (${AGGREGATE_WORDS[column.aggregate ?? 'sum'].toLowerCase()})`,
        }
      : column,
  );
}

/** Of the chosen series that can be added. Without `wanted`, each key that groups them gives a level. */
export function levelsOf(forecast: PathData, series: string[], wanted?: string[][]): Level[] {
  const [data, chosen] = [{ ...forecast, columns: splitMeasures(forecast), notes: [] }, new Set(series)];
  const among = partColumns(data).filter(
    (column) => chosen.has(data.series[column]!) && data.columns[column]!.additive !== false,
  );
  for (const [place, keys] of wanted?.entries() ?? []) checkKeys(data.columns, keys, `groups[${place}]`);
  const offered = keyNames(among.map((column) => data.columns[column]!));
  const levels = [[], ...(wanted ?? offered.map((key) => [key]))]
    .filter((keys, place) => among.length > 0 && (place === 0 || keys.some((key) => offered.includes(key))))
    .map((keys) => ({ keys, sums: groupPaths(data, keys, among) }));

  const addsUp = ({ sums }: Level) => sums.columns.some(({ summands = [] }) => summands.length > 1);
  const divides = ({ sums }: Level) => new Set(sums.columns.map(({ measure }) => measure)).size < sums.series.length;
  return levels.filter((level) =>
    level.keys.length === 0 ? addsUp(level) : wanted !== undefined || (addsUp(level) && divides(level)),
  );
}

/** A total says what it includes. */
export function totalNotes(levels: Level[]): Note[] {
  return (levels.find(({ keys }) => keys.length === 0)?.sums.columns ?? []).map(({ name, summands = [] }) => ({
    code: 'total',
    message: `On the Total sheet, "${name}" adds up ${quoted(summands, 10)}.`,
  }));
}
