// What kind of thing each column measures, which decides what may be added up. These are guesses: the page shows each
// one beside the figure that rests on it, and lets the user change it.
import type { ParsedTable } from 'scoregrad-wasm';
import { hasTimesOfDay } from '../words.js';

export type Combine = 'sum' | 'mean' | 'last';

/** Like things share one of these, so a change to it holds for them all. */
export interface Measure {
  /** How the steps of a period become one figure. */
  combine: Combine;
  /** Whether two such series can be added. Two headcounts can, and two temperatures cannot. */
  isAddable: boolean;
  unit: string | undefined;
  /** The file's column, where each item of a long table has one. */
  shared: string | undefined;
}

type Column = ParsedTable['columns'][number];

const anyOf = (words: string) => new RegExp(`\\b(${words.trim().split(/\s+/).join('|')})s?\\b`);

const RATES = anyOf(`price preis prix precio rate ratio percent percentage pct share index cpi margin yield discount
  temp temperature humidity pressure speed wind voltage latency average avg mean median score occupancy
  utili[sz]ation ^open$ ^high$ ^low$ close$`);
const STOCKS = anyOf(`headcount employee employed employment unemployed unemployment job staff fte stock inventory
  balance population pop subscriber member level capacity backlog`);
const FLOWS = anyOf(`sale revenue amount taking turnover cost profit spend quantity qty unit order count visit visitor
  view click session trip passenger demand rain rainfall precipitation consumption volume ticket call`);
const DRIVERS = anyOf('price preis prix precio promo promotion discount campaign holiday temp temperature');

const TOTALS = /^(grand |sub ?)?(total|totals|totale|gesamt|summe|overall|all)\b|\btotal$/;

const wordsOf = (name: string) =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[^\p{L}]+/gu, ' ')
    .trim()
    .toLowerCase();

/** `price` for `tea / price`, but nothing for `north / tea`, where both parts name the item. */
function sharedColumn(name: string, { source }: ParsedTable): string | undefined {
  const last = name.split(' / ').at(-1)!;
  return last !== name && (source.valueColumns.includes(last) || last === 'count') ? last : undefined;
}

/** Whether a column's name is that of something people plan or look up, and do not forecast. */
export const soundsLikeDriver = (name: string, { shared }: Measure) => DRIVERS.test(wordsOf(shared ?? name));

/** A total may hold more than the other columns do, so the model need not find it to be their sum. */
export const soundsLikeTotal = (name: string) => name.split(' / ').some((part) => TOTALS.test(wordsOf(part)));

/** What the values alone suggest: a meter never falls, and a level goes below zero or hardly moves. */
function combineByValues({ values }: Column, table: ParsedTable): Combine {
  const recent = values.filter((value) => !Number.isNaN(value)).slice(-400);
  const moves = recent.slice(1).map((value, row) => value - recent[row]!);
  const rises = moves.filter((move) => move > 0).length;
  if (rises >= 12 && rises > moves.length / 2 && moves.every((move) => move >= 0)) return 'last';
  if (recent.filter((value) => value < 0).length > recent.length / 10) return 'mean';
  const middle = (some: Float64Array) => some.map(Math.abs).sort()[some.length >> 1] ?? 0;
  // Anything is smooth from one minute to the next.
  return !hasTimesOfDay(table) && middle(moves) < 0.015 * middle(recent) ? 'mean' : 'sum';
}

function commonest(ways: Combine[]): Combine {
  const votes = (way: Combine) => ways.filter((other) => other === way).length;
  return (['sum', 'mean', 'last'] as const).reduce((best, way) => (votes(way) > votes(best) ? way : best));
}

function guess(label: string, unit: string | undefined, columns: Column[], table: ParsedTable, fileName: string) {
  const combined = Object.hasOwn(table.source.aggregate, label) ? table.source.aggregate[label] : undefined;
  if (combined === 'last' || combined === 'sum') return { combine: combined, isAddable: true };
  if (/[%°/]/.test(unit ?? '')) return { combine: 'mean', isAddable: false } as const;
  for (const words of [wordsOf(label), wordsOf(fileName)]) {
    if (RATES.test(words)) return { combine: 'mean', isAddable: false } as const;
    if (STOCKS.test(words) || /^[kMG]?W$/.test(unit ?? '')) return { combine: 'mean', isAddable: true } as const;
    if (FLOWS.test(words)) return { combine: 'sum', isAddable: true } as const;
  }
  const ways = columns.slice(0, 50).map((column) => combineByValues(column, table));
  return { combine: combined ? 'mean' : commonest(ways), isAddable: true };
}

export function guessMeasures(table: ParsedTable, fileName: string): Map<string, Measure> {
  const { valueColumns, headers } = table.source;
  const families = new Map<string, { label: string; unit?: string; shared?: string; columns: Column[] }>();
  for (const column of table.columns) {
    const shared = sharedColumn(column.name, table);
    const isItem = valueColumns.length === 1 && !headers.includes(column.name);
    const label = shared ?? (isItem ? valueColumns[0]! : column.name);
    const unit = column.unit ?? /[([]([^\d()[\]]{1,8})[)\]]$/.exec(label)?.[1];
    const word = [RATES, STOCKS, FLOWS].map((kind) => kind.exec(wordsOf(label))?.[1]).find(Boolean);
    const key = JSON.stringify([shared ?? word, unit]);
    if (!families.has(key)) families.set(key, { label, unit, shared, columns: [] });
    families.get(key)!.columns.push(column);
  }
  return new Map(
    [...families.values()].flatMap(({ label, unit, shared, columns }) => {
      const measure: Measure = { ...guess(label, unit, columns, table, fileName), unit, shared };
      return columns.map(({ name }) => [name, measure] as const);
    }),
  );
}

/** The names in groups of like things, the largest group first. */
export function likeThings(names: string[], measures: Map<string, Measure>): string[][] {
  const groups = new Map<Measure, string[]>(names.map((name) => [measures.get(name)!, []]));
  for (const name of names) groups.get(measures.get(name)!)!.push(name);
  return [...groups.values()].sort((a, b) => b.length - a.length);
}
