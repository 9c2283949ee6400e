// Each guess that moves a total, as a question with its answer. What is answered here holds for all results and downloads.
import type { Guess, ReadOptions } from 'scoregrad-wasm';
import { inPageWords, WAYS } from '../../messages.js';
import { isTable, type Reading } from '../../state/data/read.js';
import { answer, correct, suggested } from '../../state/data/reading.js';
import { roleOf, selection } from '../../state/data/selection.js';
import { contentsOf, totalsOf } from '../../state/data/subjects.js';
import { count, every, listed, quoted } from '../../words.js';
import { Checkbox, type Options, Select, toggled } from '../ui/fields.js';
import { Button, Disclosure, FirstFew, keepingFocus, Notice } from '../ui/layout.js';

const QUESTIONS_IN_VIEW = 6;
const MOST_FLAGS_OFFERED = 8;
/** The reader's limit. */
const MOST_LABELS_AS_FLAGS = 100;

const DONE = {
  sum: 'added up',
  mean: 'averaged',
  first: 'first kept',
  last: 'last kept',
  min: 'lowest kept',
  max: 'highest kept',
};

/** Says what the reader's suggestion has done, where the page applied one. */
function Suggestion({ of: { table } }: { of: Reading }) {
  const { dateOrder, decimal, countColumn, timeColumn, missing, aggregate }: ReadOptions = suggested.value;
  const ways = WAYS.flatMap(([way]) => {
    const names = Object.entries(table.source.aggregate).flatMap(([name, own]) => (own === way ? name : []));
    return aggregate && names.length > 0 ? `${quoted(names)} ${DONE[way]}` : [];
  });
  const combined = listed([...ways, ...(countColumn ? [`the rows counted as “${countColumn}”`] : [])]);
  const steps = [
    combined && `The rows were combined into one for ${every(table.frequency).toLowerCase()}, with ${combined}.`,
    timeColumn && `The dates were taken from “${timeColumn}”.`,
    missing && `${quoted(missing.map(String))} stood far from all the other dates, and was skipped.`,
    dateOrder &&
      `The dates could be read in two ways, and were read ${dateOrder.replace('-', ' ')}. Please check them.`,
    decimal &&
      `The numbers could be read in two ways, and “${decimal}” was taken as the decimal mark. Please check them.`,
  ].filter(Boolean);
  if (steps.length === 0) return null;
  return (
    <Notice
      role="status"
      tone={dateOrder || decimal ? 'warning' : undefined}
      text={`${steps.join(' ')} You can change this below.`}
    />
  );
}

/** For a list of events: a menu for each column that splits it into series, and one more. */
function Splits({ of: { table, options } }: { of: Reading }) {
  const { categories, valueColumns, headers } = table.source;
  const keys = new Set(table.columns.flatMap(({ keys = {} }) => Object.keys(keys)));
  const ids = options.idColumns ?? headers.filter((name) => keys.has(name));
  const counts = new Map(categories.map((category) => [category.name, category.count]));
  const names = [...new Set([...ids, ...counts.keys()])].filter((name) => !valueColumns.includes(name));
  const menu = (at: number): Options<string | undefined> => [
    [undefined, 'Nothing'],
    ...names
      .filter((name) => name === ids[at] || !ids.includes(name))
      .map((name) => [name, counts.has(name) ? `${name} (${count(counts.get(name)!, 'value')})` : name] as const),
  ];
  const split = (at: number, name: string | undefined) =>
    correct({ idColumns: ids.toSpliced(at, 1, ...(name ? [name] : [])) });
  return (
    <>
      {Array.from({ length: Math.min(ids.length + 1, names.length) }, (_, at) => (
        <Select
          label={at === 0 ? 'Split by' : at === 1 ? 'And by' : `And by (${at})`}
          options={menu(at)}
          value={ids[at]}
          onChange={(name) => split(at, name)}
        />
      ))}
    </>
  );
}

function Flags({ of: { table } }: { of: Reading }) {
  const { categories, valueColumns } = table.source;
  const isKey = (name: string) => table.columns.some(({ keys = {} }) => Object.hasOwn(keys, name));
  return (
    <>
      {categories
        .filter(({ name, count: labels }) => !isKey(name) && labels <= MOST_LABELS_AS_FLAGS)
        .slice(0, MOST_FLAGS_OFFERED)
        .map(({ name }) => (
          <Checkbox
            label={`Use the text in “${name}”, as a yes-or-no column for each value`}
            value={valueColumns.includes(name)}
            onChange={(isOn) => correct({ valueColumns: toggled(valueColumns, [name], isOn) })}
          />
        ))}
    </>
  );
}

/** What else can be made of the file. */
function Shaping({ of }: { of: Reading }) {
  const { table, options } = of;
  const hasNote = (wanted: string) => table.notes.some(({ code }) => code === wanted);
  const isList = Object.keys(table.source.aggregate).length > 0 || options.countColumn;
  return (
    <div class="inline shaping">
      {isList ? <Splits of={of} /> : <Flags of={of} />}
      {hasNote('partial-step') && options.partialSteps !== 'keep' && (
        <Button onClick={keepingFocus(() => correct({ partialSteps: 'keep' }))}>Keep partly covered periods</Button>
      )}
      {hasNote('possible-zero') && options.dash !== 'zero' && (
        <Button onClick={keepingFocus(() => correct({ dash: 'zero' }))}>Read “-” as zero</Button>
      )}
    </div>
  );
}

const Asked = ({ guesses, disabled }: { guesses: Guess[]; disabled: boolean }) => (
  <div class="asked">
    {guesses.map(({ question, answers }) => (
      <Select
        label={inPageWords(question)}
        disabled={disabled}
        options={answers.map(({ label }, at) => [at, label])}
        value={answers.findIndex(({ chosen }) => chosen)}
        onChange={(at) => answer(answers[at]!.options)}
      />
    ))}
  </div>
);

export function Questions({ of }: { of: Reading }) {
  // How a column combines or adds up matters only if it is forecast.
  const guesses = of.table.guesses.filter(
    ({ option, series }) =>
      !['aggregate', 'measures', 'totals'].includes(option) || series.some((name) => roleOf.value(name) === 'target'),
  );
  const isFixed = isTable(of.source.contents);
  const totals = selection.value ? totalsOf(selection.value) : [];
  const rest = guesses.slice(QUESTIONS_IN_VIEW);
  return (
    <>
      {!isFixed && <Suggestion of={of} />}
      {!isFixed && <Shaping of={of} />}
      {guesses.length + totals.length > 0 && (
        <fieldset class="questions">
          <legend>What the totals rest on</legend>
          <div class="stack tight">
            {guesses.length > 0 && <Asked guesses={guesses.slice(0, QUESTIONS_IN_VIEW)} disabled={isFixed} />}
            {rest.length > 0 && (
              <Disclosure summary={count(rest.length, 'more question')}>
                <Asked guesses={rest} disabled={isFixed} />
              </Disclosure>
            )}
            {totals.length > 0 && (
              <FirstFew
                most={3}
                noun="total"
                items={totals.map((total) => `${total.name}. ${contentsOf(total, selection.value!)}`)}
              />
            )}
          </div>
        </fieldset>
      )}
    </>
  );
}
