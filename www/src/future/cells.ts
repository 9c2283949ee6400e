// A box for each future step, a page at a time. A column or row copied from a spreadsheet fills many at once.
import { button, div, el, fill, hint } from '../ui/dom.js';
import { type Clock, moment } from '../words.js';

const PAGE = 48;

interface CellOptions {
  name: string;
  clock: Clock;
  times: Float64Array;
  /** Edited in place. */
  cells: Map<number, number>;
  /** What an empty box stands for. */
  base: Float64Array;
  onChange: () => void;
}

const plain = (value: number | undefined) => (Number.isFinite(value) ? String(Number(value!.toPrecision(10))) : '');
const usesDecimalComma = (1.5).toLocaleString().includes(',');

/** NaN for what is not a number. Only `1,234` and `1.234` could be read in two ways, and the locale settles them. */
function parse(text: string): number {
  const bare = text.replace(/[\s'’\p{Sc}%]/gu, '').replace('−', '-');
  const grouped = usesDecimalComma ? /^-?[1-9]\d{0,2}(\.\d{3})+(,\d+)?$/ : /^-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/;
  const ungrouped = grouped.test(bare) ? bare.replaceAll(usesDecimalComma ? '.' : ',', '') : bare;
  return ungrouped === '' ? NaN : Number(ungrouped.replace(',', '.'));
}

export function createCells({ name, clock, times, cells, base, onChange }: CellOptions): HTMLElement {
  const grid = el('div', { className: 'cells', role: 'group', ariaLabel: `Future values of ${name}` });
  const report = el('p', { className: 'hint', role: 'status' });
  let first = 0;

  function store(step: number, value: number): void {
    if (Number.isFinite(value)) cells.set(times[step]!, value);
    else cells.delete(times[step]!);
  }

  function paste(event: ClipboardEvent, step: number): void {
    const texts = (event.clipboardData?.getData('text/plain') ?? '').replace(/[\r\n]+$/, '').split(/\r\n|[\r\n\t]/);
    if (texts.length < 2) return;
    event.preventDefault();
    const wrong = texts.find((text) => text.trim() !== '' && !Number.isFinite(parse(text)));
    if (wrong !== undefined)
      return fill(report, `Nothing was pasted, because “${wrong.slice(0, 40)}” is not a number.`);
    const used = texts.slice(0, times.length - step);
    used.forEach((text, offset) => store(step + offset, parse(text)));
    fill(
      report,
      `Pasted ${used.length} of ${texts.length} values, up to ${moment(times[step + used.length - 1]!, clock)}.`,
    );
    show(first);
    grid.querySelectorAll('input')[step - first]!.focus();
    onChange();
  }

  function box(step: number): HTMLElement {
    const control = el('input', {
      type: 'number',
      step: 'any',
      value: plain(cells.get(times[step]!)),
      placeholder: plain(Number(base[step]!.toPrecision(4))),
      onpaste: (event) => paste(event, step),
      oninput() {
        store(step, control.valueAsNumber);
        onChange();
      },
      onkeydown: ({ key }) => void (key === 'Enter' && grid.querySelectorAll('input')[step - first + 1]?.select()),
    });
    return el('label', {}, moment(times[step]!, clock), control);
  }

  function show(from: number): void {
    if (from < 0 || from >= times.length) return;
    first = from;
    fill(grid, ...Array.from(times.subarray(from, from + PAGE), (_, offset) => box(from + offset)));
    earlier.ariaDisabled = String(from === 0);
    later.ariaDisabled = String(from + PAGE >= times.length);
  }

  const earlier = button('Earlier steps', () => show(first - PAGE), 'small');
  const later = button('Later steps', () => show(first + PAGE), 'small');
  show(0);
  return div(
    'stack tight',
    hint('Type values, or paste a column from a spreadsheet into the first box. An empty box stays as it was.'),
    grid,
    times.length > PAGE && div('buttons', earlier, later),
    report,
  );
}
