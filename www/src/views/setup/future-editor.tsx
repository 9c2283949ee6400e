// The controls that set the future of a column: which one, by what rule, and its cells.
import { useState } from 'preact/hooks';
import { parseNumber, typed } from '../../numbers.js';
import { type Pairs, withPairs } from '../../state/core/signals.js';
import { grouped, hasKeys, measureOf } from '../../state/data/columns.js';
import type { Selection } from '../../state/data/selection.js';
import { type Assumption, type Rule, seasonOf } from '../../state/plan/assumption.js';
import { type Clock, moment, span } from '../../words.js';
import { type Bound, NumberField, type Options, Select } from '../ui/fields.js';
import { Button, Hint } from '../ui/layout.js';

const CELLS_IN_A_PAGE = 48;

interface CellProps extends Bound<Pairs<number, number>> {
  name: string;
  clock: Clock;
  times: Float64Array;
  /** What an empty box stands for. */
  base: Float64Array;
}

/** A box for each future step, a page at a time. A column or row copied from a spreadsheet fills many at once. */
function Cells({ name, clock, times, base, value, onChange }: CellProps) {
  const [page, setPage] = useState(0);
  const [report, setReport] = useState<string>();
  const first = page * CELLS_IN_A_PAGE < times.length ? page * CELLS_IN_A_PAGE : 0;
  const isLast = first + CELLS_IN_A_PAGE >= times.length;
  const entered = new Map(value);

  function store(step: number, values: (number | undefined)[]): void {
    const cells = withPairs<number, number | undefined>(
      value,
      values.map((one, offset) => [times[step + offset]!, one]),
    );
    onChange(cells.filter((cell): cell is [number, number] => cell[1] !== undefined));
  }

  function paste(event: ClipboardEvent, step: number): void {
    const texts = (event.clipboardData?.getData('text/plain') ?? '').replace(/[\r\n]+$/, '').split(/\r\n|[\r\n\t]/);
    if (texts.length < 2) return;
    event.preventDefault();
    const values = texts.map((text) => (text.trim() === '' ? undefined : parseNumber(text)));
    const wrong = values.findIndex(Number.isNaN);
    if (wrong >= 0) return setReport(`Nothing was pasted, because “${texts[wrong]!.slice(0, 40)}” is not a number.`);
    const used = values.slice(0, times.length - step);
    store(step, used);
    setReport(
      `Pasted ${used.length} of ${texts.length} values, up to ${moment(times[step + used.length - 1]!, clock)}.`,
    );
  }

  const toNextBox = () =>
    document.activeElement?.closest('.field')?.nextElementSibling?.querySelector('input')?.select();
  return (
    <div class="stack tight">
      <Hint>Type values, or paste a column from a spreadsheet into the first box. An empty box stays as it was.</Hint>
      <div class="cells" role="group" aria-label={`Future values of ${name}`}>
        {Array.from(times.subarray(first, first + CELLS_IN_A_PAGE), (time, offset) => (
          <NumberField
            key={time}
            label={moment(time, clock)}
            placeholder={typed(Number(base[first + offset]!.toPrecision(4)))}
            value={entered.get(time)}
            onChange={(number) => store(first + offset, [number])}
            onPaste={(event) => paste(event, first + offset)}
            onEnter={toNextBox}
          />
        ))}
      </div>
      {times.length > CELLS_IN_A_PAGE && (
        <div class="buttons">
          <Button class="small" aria-disabled={first === 0} onClick={() => first > 0 && setPage(page - 1)}>
            Earlier steps
          </Button>
          <Button class="small" aria-disabled={isLast} onClick={() => isLast || setPage(first / CELLS_IN_A_PAGE + 1)}>
            Later steps
          </Button>
        </div>
      )}
      <p class="hint" role="status">
        {report}
      </p>
    </div>
  );
}

const labelsFor = (frequency: string): Record<Rule, string> => ({
  unchanged: 'Leave as they are',
  last: 'Keep the last value',
  season: `Repeat the last ${span(seasonOf(frequency), frequency)}`,
  usual: 'Keep the usual value',
  percent: 'Change by a percentage',
  value: 'Set to one value',
  cells: 'Edit cells',
});

/** Each column alone, and then every item's column of one measure together. */
function columnOptions(names: string[], { history }: Selection): Options<string[]> {
  const wanted = new Set(names);
  const items = history.columns.filter((column) => wanted.has(column.name) && hasKeys(column));
  const families = grouped(items, measureOf).filter(([, columns]) => columns.length > 1);
  return [
    ...names.map((name): [string[], string] => [[name], name]),
    ...families.map(([measure, columns]): [string[], string] => [
      columns.map(({ name }) => name),
      `Every item’s ${measure}`,
    ]),
  ];
}

interface EditorProps extends Bound<Pairs<string, Assumption>> {
  of: Selection;
  names: string[];
  rules: Rule[];
  times: Float64Array;
  /** What holds for a column until the user sets something, and its values under that. */
  start: (name: string) => { initial: Assumption; base: Float64Array };
}

export function FutureEditor({ of, names, rules, times, start, value, onChange }: EditorProps) {
  const [chosen, setChosen] = useState<string[]>([]);
  const picked = chosen.length > 0 && chosen.every((name) => names.includes(name)) ? chosen : [names[0]!];
  const name = picked[0]!;
  const { initial, base } = start(name);
  const assumption = new Map(value).get(name) ?? initial;
  const { rule, amount, cells = [] } = assumption;
  const assume = (next: Assumption) =>
    onChange(
      withPairs(
        value,
        picked.map((one) => [one, next]),
      ),
    );
  const unusable = [picked.length > 1 && 'cells', seasonOf(of.frequency) === 1 && 'season'];
  const labels = labelsFor(of.frequency);
  const number = { value: amount, onChange: (next: number | undefined) => assume({ rule, amount: next }) };
  return (
    <div class="stack tight">
      <div class="inline">
        <Select label="Column" options={columnOptions(names, of)} value={picked} onChange={setChosen} />
        <Select<Rule>
          label="Future values"
          options={rules.filter((one) => !unusable.includes(one)).map((one) => [one, labels[one]])}
          value={rule}
          onChange={(next) => assume({ rule: next })}
        />
        {rule === 'percent' && <NumberField key={name} label="Change in %" placeholder="-10" {...number} />}
        {rule === 'value' && <NumberField key={name} label="Value" {...number} />}
      </div>
      {rule === 'cells' && picked.length === 1 && (
        <Cells
          key={name}
          name={name}
          clock={of}
          times={times}
          base={base}
          value={cells}
          onChange={(next) => assume({ rule, cells: next })}
        />
      )}
    </div>
  );
}
