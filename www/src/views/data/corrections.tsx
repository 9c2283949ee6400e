// A control for each guess that the reader makes.
import type { ComponentChildren } from 'preact';
import type { ReadOptions, TableSource } from 'scoregrad-wasm';
import { monthName } from '../../dates.js';
import { READ_LABELS, WAYS } from '../../messages.js';
import { correct, readOptions, suggested } from '../../state/data/reading.js';
import { every } from '../../words.js';
import { asOptions, Checkbox, NumberField, type Options, Select, TextField, toggled } from '../ui/fields.js';

type Option = keyof ReadOptions;

export const MONTHS: Options<number> = Array.from({ length: 12 }, (_, at) => [at + 1, monthName(at + 1)]);

const FREQUENCIES = 'PT1S PT1M PT5M PT10M PT15M PT30M PT1H PT6H P1D business-day P1W P1M P3M P1Y'.split(' ');

const MENUS: { [Name in Option]?: Options<ReadOptions[Name]> } = {
  dateOrder: [
    ['day-first', 'Day first (31/12)'],
    ['month-first', 'Month first (12/31)'],
    ['year-first', 'Year first'],
  ],
  partialSteps: [
    ['drop', 'Leave out'],
    ['keep', 'Keep'],
  ],
  dash: [
    ['missing', 'A missing value'],
    ['zero', 'Zero'],
  ],
  absent: [
    ['missing', 'Are missing values'],
    ['zero', 'Are zeros'],
  ],
  timeFormat: [
    ['year', 'Years (2024)'],
    ['digits', 'Digits (20240131)'],
    ['excel', 'Excel day numbers'],
    ['epoch-seconds', 'Seconds since 1970'],
    ['epoch-milliseconds', 'Milliseconds since 1970'],
    ['index', 'Just the row order'],
  ],
  fiscalYearStart: MONTHS,
  fiscalYearNamedBy: [
    ['end', 'Ends in 2024'],
    ['start', 'Starts in 2024'],
  ],
  decimal: [
    ['.', 'Point (1.5)'],
    [',', 'Comma (1,5)'],
  ],
  layout: [
    ['wide', 'A column for each series'],
    ['long', 'A row for each series and date'],
    ['periods-across', 'Dates across the top'],
    ['year-by-month', 'Years down, months across'],
  ],
  delimiter: [
    [',', 'Comma'],
    [';', 'Semicolon'],
    ['\t', 'Tab'],
    ['|', 'Vertical bar'],
    [' ', 'Spaces'],
  ],
  encoding: [
    ['utf-8', 'Unicode (UTF-8)'],
    ['utf-16le', 'Unicode (UTF-16)'],
    ['windows-1252', 'Western European'],
    ['windows-1250', 'Central European'],
    ['windows-1251', 'Cyrillic'],
    ['windows-1253', 'Greek'],
    ['windows-1254', 'Turkish'],
    ['windows-1255', 'Hebrew'],
    ['windows-1256', 'Arabic'],
    ['shift_jis', 'Japanese'],
    ['gb18030', 'Chinese, simplified'],
    ['big5', 'Chinese, traditional'],
    ['euc-kr', 'Korean'],
  ],
};

const entriesOf = (text: string) => text.split(';').flatMap((entry) => entry.trim() || []);

/** Nothing for an option that is asked elsewhere, or that does not apply to the file. */
function controlFor(option: Option, file: TableSource | undefined, error: string | undefined): ComponentChildren {
  const now = { ...suggested.value, ...readOptions.value };
  const { headers = [], sheets = [] } = file ?? {};
  const field = { label: READ_LABELS[option], error };
  const set = (value: unknown) => Number.isNaN(value) || correct({ [option]: value });
  const menu = (options: Options<unknown>) => (
    <Select<unknown> {...field} options={[[undefined, 'Automatic'], ...options]} value={now[option]} onChange={set} />
  );
  const text = (value: string | null | undefined, placeholder: string) => (
    <TextField
      {...field}
      lazy
      placeholder={placeholder}
      value={value ?? ''}
      onChange={(typed) => set(typed.trim() || undefined)}
    />
  );
  const setList = (items: string[]) => set(items.length > 0 ? items : undefined);
  const list = (items: (string | number)[] = [], placeholder: string) => (
    <TextField
      {...field}
      lazy
      placeholder={placeholder}
      value={items.join('; ')}
      onChange={(typed) => setList(entriesOf(typed))}
    />
  );

  // Until a file has been read once its columns and sheets are unknown, and their names can only be typed.
  switch (option) {
    case 'timeColumn':
      return file
        ? menu([[null, 'No column: number the rows'], ...asOptions(headers)])
        : text(now.timeColumn, 'Its heading');
    case 'sheet':
      if (!file) return text(now.sheet, 'Its name');
      return sheets.length > 1 && menu([...asOptions(sheets), ['*', 'All with the same layout']]);
    case 'idColumns':
    case 'valueColumns': {
      const ticked = now[option] ?? [];
      if (!file) return list(ticked, 'shop; product');
      return (
        <fieldset>
          <legend>{field.label}</legend>
          <div class="ticks">
            {headers.map((name) => (
              <Checkbox
                label={name}
                value={ticked.includes(name)}
                onChange={(isOn) => setList(toggled(ticked, [name], isOn))}
              />
            ))}
          </div>
        </fieldset>
      );
    }
    case 'frequency':
      return menu([...new Set([...FREQUENCIES, now.frequency ?? 'P1D'])].map((one) => [one, every(one)]));
    case 'aggregate':
      return menu(typeof now.aggregate === 'object' ? [...WAYS, [now.aggregate, 'Column by column']] : WAYS);
    case 'countColumn':
      return text(now.countColumn, 'No count');
    case 'missing':
      return list(now.missing, '-999; n.a.');
    case 'firstYear':
      return (
        <NumberField
          {...field}
          lazy
          whole={[1, 9900]}
          placeholder="For 2-digit years"
          value={now.firstYear}
          onChange={set}
        />
      );
    case 'headerRow':
      return (
        <NumberField
          {...field}
          lazy
          whole={[0, 1_000_000]}
          placeholder="0 for none"
          value={now.headerRow}
          onChange={set}
        />
      );
    case 'delimiter':
    case 'encoding':
      return sheets.length === 0 && menu(MENUS[option]!);
    default:
      return MENUS[option] && menu(MENUS[option]);
  }
}

const ALL = Object.keys(READ_LABELS) as Option[];

/** The options among `names` that have a control here. */
export const correctable = (names: readonly string[]) =>
  ALL.filter((option) => names.includes(option) && controlFor(option, undefined, undefined));

interface CorrectionProps {
  file: TableSource | undefined;
  options?: Option[];
  /** Those that may settle an error. */
  marked?: Option[];
}

export const Corrections = ({ file, options = ALL, marked = [] }: CorrectionProps) => (
  <div class="fields">
    {options.map((option) => controlFor(option, file, marked.includes(option) ? 'This may settle it.' : undefined))}
  </div>
);
