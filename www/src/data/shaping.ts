// What else can be made of a file: a split by category, a text column as flags, and the reader's own offers.
import type { ParsedTable, ReadOptions } from 'scoregrad-wasm';
import { button, type Child, div, el } from '../ui/dom.js';
import { checkbox, choice } from '../ui/fields.js';
import { count, every, listed, quoted } from '../words.js';

export const WAYS = [
  ['sum', 'Adding them up'],
  ['mean', 'Averaging them'],
  ['first', 'Keeping the first'],
  ['last', 'Keeping the last'],
  ['min', 'Keeping the lowest'],
  ['max', 'Keeping the highest'],
] as const;

const DONE = {
  sum: 'added up',
  mean: 'averaged',
  first: 'first kept',
  last: 'last kept',
  min: 'lowest kept',
  max: 'highest kept',
};
const MOST_COLUMNS_OFFERED = 8;

/** Says what a suggestion that the page applied has done. */
export function suggestionNotice(suggestion: ReadOptions, { frequency, source }: ParsedTable): HTMLElement {
  const { dateOrder, decimal, countColumn, timeColumn, missing } = suggestion;
  const ways = Object.entries(DONE).flatMap(([way, words]) => {
    const names = source.valueColumns.filter(
      (name) => Object.hasOwn(source.aggregate, name) && source.aggregate[name] === way,
    );
    return names.length > 0 ? [`${quoted(names)} ${words}`] : [];
  });
  const combined = listed([...ways, ...(countColumn ? [`the rows counted as “${countColumn}”`] : [])]);
  const steps = [
    combined && `The rows were combined into one for ${every(frequency).toLowerCase()}, with ${combined}.`,
    timeColumn && `The dates were taken from “${timeColumn}”.`,
    missing && `${quoted(missing.map(String))} stood far from all the other dates, and was skipped.`,
    dateOrder &&
      `The dates could be read in two ways, and were read ${dateOrder.replace('-', ' ')}. Please check them.`,
    decimal &&
      `The numbers could be read in two ways, and “${decimal}” was taken as the decimal mark. Please check them.`,
  ];
  const text = `${steps.filter(Boolean).join(' ') || 'The file was read in the likeliest way.'} You can change this below.`;
  return el('p', { className: `notice${dateOrder || decimal ? ' warning' : ''}`, role: 'status' }, text);
}

/** `change` is given the options to set. Each control keeps its `name`, so that the focus can find it again. */
export function createShaping(table: ParsedTable, options: ReadOptions, change: (options: ReadOptions) => void): Child {
  const { categories, valueColumns, aggregate } = table.source;
  const combined = Object.keys(aggregate);
  // Where the reader chose the columns that name the series, only its note tells which.
  const naming = table.notes.find(({ code }) => code === 'id-columns')?.message;
  const ids = options.idColumns ?? table.source.headers.filter((name) => naming?.includes(`"${name}"`));
  const controls: HTMLElement[] = [];
  const add = (name: string, { root, control }: { root: HTMLElement; control: { name: string } }) => {
    control.name = name;
    controls.push(root);
  };

  if (combined.length > 0 || options.countColumn) {
    const splits = categories.filter(({ name }) => !valueColumns.includes(name));
    const split = choice<string>('Split by', [
      [undefined, 'Nothing'],
      ...splits.map(({ name, count: labels }) => [name, `${name} (${count(labels, 'value')})`] as const),
    ]);
    split.set(ids[0]);
    split.control.onchange = () => change({ idColumns: split.value() === undefined ? [] : [split.value()!] });
    if (splits.length > 0 && ids.length <= 1 && split.value() === ids[0]) add('split', split);

    for (const name of combined.length <= MOST_COLUMNS_OFFERED ? combined : []) {
      const way = choice(`Combine “${name}” by`, WAYS);
      way.set(aggregate[name]);
      way.control.onchange = () => change({ aggregate: { ...aggregate, [name]: way.value()! } });
      add(`combine ${name}`, way);
    }
  } else {
    for (const { name } of categories.filter(({ name }) => !ids.includes(name)).slice(0, MOST_COLUMNS_OFFERED)) {
      const others = valueColumns.filter((other) => other !== name);
      const flag = checkbox(`Use the text in “${name}”, as a yes-or-no column for each value`, () =>
        change({ valueColumns: flag.control.checked ? [...others, name] : others }),
      );
      flag.control.checked = valueColumns.includes(name);
      add(`flag ${name}`, flag);
    }
  }

  const hasNote = (wanted: string) => table.notes.some(({ code }) => code === wanted);
  const keep = hasNote('partial-step') && options.partialSteps !== 'keep';
  const zero = hasNote('possible-zero') && options.dash !== 'zero';
  if (keep) controls.push(button('Keep partly covered periods', () => change({ partialSteps: 'keep' })));
  if (zero) controls.push(button('Read “-” as zero', () => change({ dash: 'zero' })));
  return controls.length > 0 && div('inline shaping', ...controls);
}
