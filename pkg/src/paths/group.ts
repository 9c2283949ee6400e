// Sums of series, path by path.
import { invalidOption, listOf, text } from '../options/checks.js';
import type { ForecastColumn, Note } from '../types.js';
import { type Cells, groupsOf, partColumns, select, sumAt } from './cells.js';
import { defined, type PathData, quoted, shared } from './data.js';

interface Group {
  name: string;
  members: number[];
  keys?: Record<string, string>;
}

export const keyOf = ({ keys }: ForecastColumn, key: string) =>
  keys && Object.hasOwn(keys, key) ? keys[key] : undefined;

export const keyNames = (columns: ForecastColumn[]) => [
  ...new Set(columns.flatMap(({ keys }) => Object.keys(keys ?? {}))),
];

export function checkKeys(columns: ForecastColumn[], given: unknown, name: string): string[] {
  const [keys, known] = [[...new Set(listOf(text)(given, name))], keyNames(columns)];
  const unknown = keys.find((key) => !known.includes(key));
  if (unknown === undefined) return keys;
  const choices =
    known.length > 0 ? `Its keys are ${quoted(known, 10)}.` : 'Keys come from the id columns of a long table.';
  throw invalidOption(`The forecast has no key "${unknown}". ${choices}`);
}

function addUp<Data extends Cells>(data: Data, groups: Group[]): Data {
  const paths = new Float64Array(data.samples * data.time.length * groups.length);
  for (let sample = 0, at = 0; sample < data.samples; sample++)
    for (let step = 0; step < data.time.length; step++)
      for (const { members } of groups) paths[at++] = sumAt(data, members, sample, step);

  const columns = groups.map(({ name, members, keys }): ForecastColumn => {
    const parts = members.map((column) => data.columns[column]!);
    const common = <Field extends keyof ForecastColumn>(field: Field) => shared(parts.map((part) => part[field]));
    return defined({
      name,
      keys,
      measure: common('measure'),
      unit: common('unit'),
      aggregate: common('aggregate'),
      additive: common('additive'),
      summands: parts.flatMap((part) => part.summands ?? part.name),
    });
  });
  return { ...data, series: groups.map(({ name }) => name), columns, totals: [], paths };
}

function leftOutNote(data: Cells, among: number[], groups: Group[], reason: string): Note[] {
  const used = new Set(groups.flatMap(({ members }) => members));
  const series = among.flatMap((column) => (used.has(column) ? [] : data.series[column]!));
  return series.length > 0 ? [{ code: 'not-summed', message: `Left out ${quoted(series)}, ${reason}.`, series }] : [];
}

export function sumPaths(data: PathData, series: string[] | undefined, name: string): PathData {
  const groups = [{ name, members: select(data, { series }).columns }];
  const notes = series
    ? []
    : leftOutNote(data, partColumns(data), groups, 'because only series of one measure are added up');
  return { ...addUp(data, groups), notes: [...data.notes, ...notes] };
}

export function groupPaths(data: PathData, given: unknown, among = partColumns(data)): PathData {
  const keys = checkKeys(data.columns, given, 'keys');
  const at = (column: number) => data.columns[column]!;
  const hasKey = (column: number) => keys.length === 0 || keys.some((key) => keyOf(at(column), key) !== undefined);
  const measures = new Set(among.flatMap((column) => (hasKey(column) ? [at(column).measure] : [])));
  const valuesOf = (column: number) => keys.map((key) => keyOf(at(column), key) ?? '');
  const memberships = [
    ...groupsOf(
      among.filter((column) => measures.has(at(column).measure)),
      (column) => JSON.stringify([valuesOf(column), at(column).measure]),
    ).values(),
  ];
  if (memberships.length === 0) throw invalidOption(`Only totals have the key ${quoted(keys)}.`);

  // A label that goes with the groups, as a region does with stores, stays a key.
  const labels = keyNames(data.columns).filter((key) =>
    memberships.every((members) => shared(members.map((column) => keyOf(at(column), key))) !== undefined),
  );
  const kept = [...new Set([...keys, ...labels])];
  const taken = new Set<string>();
  const groups = memberships.map((members): Group => {
    const first = at(members[0]!);
    const words = keys.length > 0 ? valuesOf(members[0]!).map((value, key) => value || `(no ${keys[key]})`) : ['Total'];
    const wanted = [...words, ...(measures.size > 1 && first.measure !== undefined ? [first.measure] : [])].join(' / ');
    let name = wanted;
    for (let copy = 2; taken.has(name); copy++) name = `${wanted} (${copy})`;
    taken.add(name);
    return { name, members, keys: Object.fromEntries(kept.map((key) => [key, keyOf(first, key) ?? ''])) };
  });

  const notes = leftOutNote(data, among, groups, `because that measure has no ${keys.join(' or ')}`);
  const series = groups.flatMap(({ name, members }) =>
    members.length > 1 && at(members[0]!).additive === false ? name : [],
  );
  if (series.length > 0) {
    const message = `Prices, rates or readings are added up in ${quoted(series)}, so the sum may mean nothing.`;
    notes.push({ code: 'not-additive', message, series });
  }
  return { ...addUp(data, groups), notes: [...data.notes, ...notes] };
}
