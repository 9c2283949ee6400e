// What a result can be about: one series, or the total of several. The table's account of its columns decides.
import type { Aggregate } from 'scoregrad-wasm';
import { capitalised, count, quoted } from '../../words.js';
import { type Column, grouped, hasKeys, measureOf, namesOf } from './columns.js';
import type { Selection } from './selection.js';

export interface Subject {
  /** Stays the same for newer data. */
  id: string;
  name: string;
  parts: string[];
  aggregate: Aggregate;
  unit: string | undefined;
}

export function subjectOf(id: string, name: string, columns: Column[]): Subject {
  const { aggregate = 'sum', unit } = columns[0]!;
  return { id, name, parts: namesOf(columns), aggregate, unit };
}

export function targetColumns({ history, targets }: Selection): Column[] {
  const wanted = new Set(targets);
  return history.columns.filter(({ name }) => wanted.has(name));
}

export const seriesOf = (of: Selection) =>
  targetColumns(of).map((column) => subjectOf(`series ${column.name}`, column.name, [column]));

/** The series that can be added, by measure. `sums` are totals that the model found, beside those of the account. */
function addable(of: Selection, sums: string[]): [measure: string, Column[]][] {
  const [targets, found] = [new Set(of.targets), new Set(sums)];
  const isTotal = ({ name, totalOf = [] }: Column) => found.has(name) || totalOf.some((part) => targets.has(part));
  const parts = targetColumns(of).filter((column) => column.additive !== false && !isTotal(column));
  return grouped(parts, measureOf).filter(([, columns]) => columns.length > 1);
}

/** One for each measure. */
export function totalsOf(of: Selection, sums: string[] = []): Subject[] {
  const measures = addable(of, sums);
  return measures.map(([measure, columns]) => {
    const isNamed = measures.length > 1 || hasKeys(columns[0]!);
    const what = !isNamed ? 'Total' : /^total\b/i.test(measure) ? capitalised(measure) : `Total ${measure}`;
    const name = `${what} of ${count(columns.length, 'series', 'series')}`;
    return subjectOf(`total ${measure}`, name, columns);
  });
}

const valueOf = ({ keys = {} }: Column, key: string) => (Object.hasOwn(keys, key) && keys[key]) || `(no ${key})`;

/** The keys by which some series fall together. */
export function groupKeys(of: Selection, sums: string[]): string[] {
  const measures = addable(of, sums).map(([, columns]) => columns);
  const keys = new Set(measures.flat().flatMap(({ keys = {} }) => Object.keys(keys)));
  const joins = (key: string, columns: Column[]) => {
    const { size } = new Set(columns.map((column) => valueOf(column, key)));
    return size > 1 && size < columns.length;
  };
  return [...keys].filter((key) => measures.some((columns) => joins(key, columns)));
}

export function groupsOf(of: Selection, sums: string[], key: string): Subject[] {
  const measures = addable(of, sums).filter(([, columns]) => columns.some(hasKeys));
  return measures.flatMap(([measure, all]) =>
    grouped(all, (column) => valueOf(column, key)).map(([value, columns]) =>
      subjectOf(JSON.stringify([key, value, measure]), measures.length > 1 ? `${value} / ${measure}` : value, columns),
    ),
  );
}

/** What a total adds up, and which columns that one might expect in it are not. */
export function contentsOf({ id, parts }: Subject, of: Selection, sums: string[] = []): string {
  if (id.startsWith('series ')) return '';
  const adds = `Adds up ${quoted(parts, 6)}.`;
  if (!id.startsWith('total ')) return adds;
  const [included, targets, covariates] = [parts, of.targets, of.covariates].map((names) => new Set(names));
  const first = of.table.columns.find(({ name }) => name === parts[0])!;
  // Nobody expects the items' prices in the total of their sales.
  const isNear = (column: Column) => !hasKeys(first) || measureOf(column) === measureOf(first);
  const left = of.table.columns.filter(
    (column) => isNear(column) && !included!.has(column.name) && !covariates!.has(column.name),
  );
  const reasonFor = ({ name, totalOf = [] }: Column) =>
    !targets!.has(name)
      ? 'not forecast'
      : totalOf.length > 0 || sums.includes(name)
        ? 'already a total'
        : 'another kind of value';
  const reasons = grouped(left, reasonFor).map(([reason, columns]) => `${quoted(namesOf(columns))} (${reason})`);
  return reasons.length > 0 ? `${adds} Not included: ${reasons.join('; ')}.` : adds;
}

/** Why a total of the user's own may mislead, if it may. */
export function doubtAbout(columns: Column[], sums: string[]): string | undefined {
  const ticked = new Set(namesOf(columns));
  const twice = columns.find(
    ({ name, totalOf = [] }) =>
      totalOf.some((part) => ticked.has(part)) || (totalOf.length === 0 && sums.includes(name)),
  );
  const measures = grouped(columns, measureOf);
  if (columns.length < 2) return undefined;
  if (twice) return `“${twice.name}” is itself a total, so its parts may be counted twice.`;
  if (measures.length > 1)
    return `${quoted(measures.map(([, [first]]) => first!.name))} seem to measure different things, so their total may mean nothing.`;
  return columns[0]!.additive === false
    ? 'These are prices, rates or readings, whose total may mean nothing.'
    : undefined;
}
