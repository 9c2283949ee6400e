// What a view is about: one series, or the total of several.
import type { Forecast, Table } from 'scoregrad-wasm';
import { likeThings, type Measure, soundsLikeTotal } from '../data/measures.js';
import { choice } from '../ui/fields.js';
import { count } from '../words.js';
import type { Session } from './session.js';

export interface Subject {
  name: string;
  parts: string[];
  measure: Measure;
  /** One column, under `name`. */
  history: Table;
  /** A forecast of the same session, as one series under `name`. */
  of: (forecast: Forecast) => Forecast;
}

/** A part counts as nothing before it starts and after it ends. A gap in between leaves the total unknown. */
function totalOf(columns: Table['columns'], rows: number, ended: Set<string>): Float64Array {
  const total = new Float64Array(rows);
  let start = rows;
  for (const { name, values } of columns) {
    let [first, last] = [0, rows - 1];
    while (first < rows && Number.isNaN(values[first])) first++;
    while (ended.has(name) && Number.isNaN(values[last])) last--;
    for (let row = first; row <= last; row++) total[row]! += values[row]!;
    start = Math.min(start, first);
  }
  return total.fill(NaN, 0, start);
}

function nameOf({ measureOf }: Session, parts: string[]): string {
  if (parts.length === 1) return parts[0]!;
  const { shared } = measureOf(parts[0]!);
  const isShared = shared !== undefined && parts.every((part) => measureOf(part).shared === shared);
  return isShared
    ? `Total ${shared} of ${count(parts.length, 'item')}`
    : `Total of ${count(parts.length, 'series', 'series')}`;
}

export function subjectOf(session: Session, parts: string[]): Subject {
  const {
    history: { time, columns },
    ended,
  } = session;
  const [name, wanted] = [nameOf(session, parts), new Set(parts)];
  const own = columns.filter((column) => wanted.has(column.name));
  const values = own.length === 1 ? own[0]!.values : totalOf(own, time.length, ended);
  return {
    name,
    parts,
    measure: session.measureOf(parts[0]!),
    history: { time, columns: [{ name, values }] },
    of: (forecast) => forecast.sum(parts, name),
  };
}

/** The sets of series that it makes sense to add: like things that are still live, and not sums of others. */
export function addableGroups({ forecast, measures, ended, measureOf }: Session): string[][] {
  const sums = new Set(forecast.totals);
  const names = forecast.series.filter((name) => !sums.has(name) && !ended.has(name) && measureOf(name).isAddable);
  const withoutTotals = (group: string[]) =>
    group.every(soundsLikeTotal) ? group : group.filter((name) => !soundsLikeTotal(name));
  return likeThings(likeThings(names, measures).flatMap(withoutTotals), measures);
}

/** The model's links, without the obvious ones between a total and its parts. */
export const tellingLinks = ({ model, forecast }: Session) =>
  model.info.links.filter(({ series }) => !series.some((name) => forecast.totals.includes(name)));

/** A menu of the natural totals, then of every series. */
export function createSubjectChoice(session: Session, onChange: () => void) {
  const totals = addableGroups(session).filter((group) => group.length > 1);
  const all = [...totals, ...session.forecast.series.map((name) => [name])];
  const field = choice(
    'Series',
    all.map((parts) => [parts, nameOf(session, parts)]),
  );
  field.set(all.find((parts) => nameOf(session, parts) === session.kept.subject));
  field.control.onchange = () => {
    session.kept.subject = nameOf(session, field.value()!);
    onChange();
  };
  field.root.hidden = all.length === 1;
  return {
    root: field.root,
    current: () => subjectOf(session, field.value()!),
    pick: (name: string) => field.set(all.find((parts) => parts.length === 1 && parts[0] === name)),
  };
}
