// The controls that set the future of a column: which one, by what rule, and its cells.
import { likeThings, type Measure } from '../data/measures.js';
import { div, fill } from '../ui/dom.js';
import { choice, type Choices, input } from '../ui/fields.js';
import { type Clock, span } from '../words.js';
import { type Assumption, type Rule, seasonOf } from './assumption.js';
import { createCells } from './cells.js';

export interface Subjects {
  names: string[];
  measures: Map<string, Measure>;
  clock: Clock;
  times: Float64Array;
  /** The assumption that holds for a column until the user sets one. */
  initial: (name: string) => Assumption;
  /** A column's values under it. */
  base: (name: string) => Float64Array;
}

function labelsFor(frequency: string): Record<Rule, string> {
  return {
    unchanged: 'Leave as they are',
    last: 'Keep the last value',
    season: `Repeat the last ${span(seasonOf(frequency), frequency)}`,
    usual: 'Keep the usual value',
    percent: 'Change by a percentage',
    value: 'Set to one value',
    cells: 'Edit cells',
  };
}

/** `assumptions` is edited in place. */
export function createEditor(rules: Rule[], assumptions: Map<string, Assumption>, onChange: () => void) {
  const column = choice<string>('Column', []);
  const rule = choice<Rule>('Future values', []);
  const percent = input('Change in %', { type: 'number', step: 'any', placeholder: '-10' });
  const value = input('Value', { type: 'number', step: 'any' });
  const cells = div('slot');
  let subjects: Subjects;
  /** The columns behind each choice: one, or that of every item. */
  let members = new Map<string, string[]>();
  const picked = () => members.get(column.value()!) ?? [];

  function render(): void {
    const [name, ...others] = picked();
    if (name === undefined) return;
    const { clock, times, initial, base } = subjects;
    const assumption = assumptions.get(name) ?? initial(name);
    const labels = labelsFor(clock.frequency);
    const unusable = [others.length > 0 && 'cells', seasonOf(clock.frequency) === 1 && 'season'];
    rule.offer(rules.filter((one) => !unusable.includes(one)).map((one) => [one, labels[one]]));
    rule.set(assumption.rule);
    percent.root.hidden = rule.value() !== 'percent';
    value.root.hidden = rule.value() !== 'value';
    percent.control.value = value.control.value = String(assumption.amount ?? '');
    fill(
      cells,
      rule.value() === 'cells' &&
        createCells({ name, clock, times, cells: assumption.cells!, base: base(name), onChange }),
    );
  }

  function assume(amount?: number): void {
    const chosen = rule.value()!;
    for (const name of picked())
      assumptions.set(name, { rule: chosen, amount, cells: assumptions.get(name)?.cells ?? new Map<number, number>() });
    onChange();
  }

  column.control.onchange = render;
  rule.control.onchange = () => {
    assume();
    render();
  };
  for (const { control } of [percent, value])
    control.oninput = () => assume(Number.isFinite(control.valueAsNumber) ? control.valueAsNumber : undefined);

  return {
    root: div('stack tight', div('inline', column.root, rule.root, percent.root, value.root), cells),
    render,
    offer(next: Subjects): void {
      subjects = next;
      const sharedBy = ([name]: string[]) => next.measures.get(name!)!.shared;
      const groups = likeThings(next.names, next.measures).filter((group) => group.length > 1 && sharedBy(group));
      const everyItem: Choices<string> = groups.map((group) => [
        `all ${sharedBy(group)}`,
        `Every item’s ${sharedBy(group)}`,
      ]);
      members = new Map([
        ...next.names.map((name): [string, string[]] => [`one ${name}`, [name]]),
        ...groups.map((group): [string, string[]] => [`all ${sharedBy(group)}`, group]),
      ]);
      column.offer([...next.names.map((name) => [`one ${name}`, name] as const), ...everyItem]);
      render();
    },
  };
}
