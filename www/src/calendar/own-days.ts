// The user's own named days, such as a fair or a closure.
import type { NamedDay } from 'scoregrad-wasm';
import { button, div, el, fill, hint } from '../ui/dom.js';
import { input, markInvalid } from '../ui/fields.js';
import { DAY, period } from '../words.js';

const LONGEST_RUN = 366;

export function createOwnDays(onChange: () => void) {
  const name = input('Name of the day', { placeholder: 'Trade fair', maxLength: 100 });
  const [from, until] = [input('Date', { type: 'date' }), input('Until (optional)', { type: 'date' })];
  const list = el('ul', { className: 'chips', ariaLabel: 'Your own days' });
  let runs: { name: string; first: number; last: number }[] = [];

  function update(next: typeof runs): void {
    runs = next;
    const items = runs.map((run) => {
      const text = `${run.name}, ${period(run.first, run.last, { frequency: 'P1D' })}`;
      const remove = button(
        'Remove',
        () => {
          update(runs.filter((other) => other !== run));
          name.control.focus();
        },
        'link',
      );
      remove.ariaLabel = `Remove ${text}`;
      return el('li', {}, text, remove);
    });
    fill(list, ...items);
    onChange();
  }

  function add(): void {
    const first = from.control.valueAsNumber;
    const last = until.value() ? until.control.valueAsNumber : first;
    const problems = [
      [name, !name.value() && 'Enter a name.'],
      [from, !(new Date(first).getUTCFullYear() <= 9999) && 'Enter a date.'],
      [until, (last < first || last - first >= LONGEST_RUN * DAY) && 'Enter a date within the year that follows.'],
    ] as const;
    for (const [field, problem] of problems) markInvalid(field.control, problem || '');
    const wrong = problems.find(([, problem]) => problem);
    if (wrong) return wrong[0].control.focus();
    update([...runs, { name: name.value()!, first, last }]);
    from.control.value = until.control.value = '';
    from.control.focus();
  }

  return {
    root: div(
      'stack tight',
      hint(
        'Add the past dates as well as the coming ones. Days of one name share an effect, which is learned from the past ones.',
      ),
      div('inline', name.root, from.root, until.root, button('Add the day', add)),
      list,
    ),
    days: (): NamedDay[] =>
      runs.flatMap(({ name, first, last }) =>
        Array.from({ length: (last - first) / DAY + 1 }, (_, day) => ({ time: first + day * DAY, name })),
      ),
  };
}
