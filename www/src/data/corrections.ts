// A control for each guess that the reader makes.
import type { ParsedTable, ReadOptions } from 'scoregrad-wasm';
import { disclosure, div, el, fill, hint } from '../ui/dom.js';
import { asChoices, checkbox, choice, type Choices, input, markInvalid, validate, wholeNumber } from '../ui/fields.js';
import { every } from '../words.js';
import { WAYS } from './shaping.js';

const AUTOMATIC: [undefined, string] = [undefined, 'Automatic'];
const FREQUENCIES = [
  'PT1S',
  'PT1M',
  'PT5M',
  'PT10M',
  'PT15M',
  'PT30M',
  'PT1H',
  'PT6H',
  'P1D',
  'business-day',
  'P1W',
  'P1M',
  'P3M',
  'P1Y',
];

const ENCODINGS: Choices<string> = [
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
];

const TIME_FORMATS: Choices<ReadOptions['timeFormat']> = [
  ['year', 'Years (2024)'],
  ['digits', 'Digits (20240131)'],
  ['excel', 'Excel day numbers'],
  ['epoch-seconds', 'Seconds since 1970'],
  ['epoch-milliseconds', 'Milliseconds since 1970'],
  ['index', 'Just the row order'],
];

const frequencyChoices = (...more: string[]): Choices<string> => [
  AUTOMATIC,
  ...[...new Set([...FREQUENCIES, ...more])].map((frequency) => [frequency, every(frequency)] as const),
];

function columnTicks(legend: string) {
  const boxes = div('ticks');
  let offered = new Map<string, HTMLInputElement>();
  /** An empty list means "none", which only a suggestion or the "Split by" menu can ask for. */
  let unticked: string[] | undefined;
  const ticked = () => [...offered].filter(([, box]) => box.checked).map(([name]) => name);
  return {
    root: el('fieldset', { hidden: true }, el('legend', {}, legend), boxes),
    value: () => (ticked().length > 0 ? ticked() : unticked),
    set(names: string[] | undefined) {
      unticked = names?.length === 0 ? [] : undefined;
      for (const [name, box] of offered) box.checked = names?.includes(name) ?? false;
    },
    offer(names: string[]) {
      const ticks = names.map((name) => checkbox(name));
      offered = new Map(names.map((name, at) => [name, ticks[at]!.control]));
      fill(boxes, ...ticks.map(({ root }) => root));
      unticked = undefined;
      this.root.hidden = names.length === 0;
    },
  };
}

export function createCorrections(onChange: () => void) {
  const fields = {
    timeColumn: choice<string | null>('Date column', []),
    dateOrder: choice('Date order', [
      AUTOMATIC,
      ['day-first', 'Day first (31/12)'],
      ['month-first', 'Month first (12/31)'],
      ['year-first', 'Year first'],
    ]),
    frequency: choice('Frequency', frequencyChoices()),
    aggregate: choice<ReadOptions['aggregate']>('Combine rows by', [AUTOMATIC, ...WAYS]),
    countColumn: input('Count the rows as', { placeholder: 'No count' }),
    partialSteps: choice('Partly covered periods', [AUTOMATIC, ['drop', 'Leave out'], ['keep', 'Keep']]),
    dash: choice('A dash (-) means', [AUTOMATIC, ['missing', 'A missing value'], ['zero', 'Zero']]),
    absent: choice('Dates with no row', [AUTOMATIC, ['missing', 'Are missing values'], ['zero', 'Are zeros']]),
    timeFormat: choice('Numbers as dates', [AUTOMATIC, ...TIME_FORMATS]),
    firstYear: wholeNumber('Earliest year', 1, 9900, 'For 2-digit years'),
    decimal: choice('Decimal mark', [AUTOMATIC, ['.', 'Point (1.5)'], [',', 'Comma (1,5)']]),
    missing: input('Missing values', { placeholder: '-999; n.a.' }),
    layout: choice('Layout', [
      AUTOMATIC,
      ['wide', 'A column for each series'],
      ['long', 'A row for each series and date'],
      ['periods-across', 'Dates across the top'],
      ['year-by-month', 'Years down, months across'],
    ]),
    headerRow: wholeNumber('Heading row', 0, 1_000_000, '0 for none'),
    sheet: choice<string>('Sheet', []),
    delimiter: choice('Separator', [
      AUTOMATIC,
      [',', 'Comma'],
      [';', 'Semicolon'],
      ['\t', 'Tab'],
      ['|', 'Vertical bar'],
      [' ', 'Spaces'],
    ]),
    encoding: choice('Text encoding', [AUTOMATIC, ...ENCODINGS]),
    idColumns: columnTicks('Columns that name the series'),
    valueColumns: columnTicks('Columns to keep'),
  } satisfies Record<Exclude<keyof ReadOptions, 'timeZone' | 'totals' | 'measures' | `fiscal${string}`>, unknown>;

  // Until a file has been read once its columns are unknown, and a name can only be typed.
  const typedTimeColumn = input('Date column’s name', { placeholder: 'Automatic' });
  const root = disclosure(
    'Something read wrongly? Correct it',
    hint('Each change is applied at once. Whatever you leave blank or unticked is worked out for you.'),
    div('fields', ...Object.values(fields).map((field) => field.root), typedTimeColumn.root),
  );
  let offered = '';

  function offerColumns(headers: string[]): void {
    if (offered === JSON.stringify(headers)) return;
    offered = JSON.stringify(headers);
    fields.timeColumn.offer([AUTOMATIC, [null, 'No column: number the rows'], ...asChoices(headers)]);
    fields.idColumns.offer(headers);
    fields.valueColumns.offer(headers);
    typedTimeColumn.root.hidden = headers.length > 0 && typedTimeColumn.value() === undefined;
  }

  function offer({ sheets, headers }: Pick<ParsedTable['source'], 'sheets' | 'headers'>): void {
    fields.sheet.offer([AUTOMATIC, ...asChoices(sheets)]);
    fields.sheet.root.hidden = sheets.length < 2;
    fields.delimiter.root.hidden = fields.encoding.root.hidden = sheets.length > 0;
    offerColumns(headers);
  }

  root.onchange = ({ target }) => {
    // These decide what the columns are, so any choice among the old ones is void.
    if ([fields.sheet, fields.headerRow, fields.delimiter, fields.encoding].some(({ control }) => control === target)) {
      offerColumns([]);
      if (typeof fields.aggregate.value() === 'object') {
        fields.aggregate.offer([AUTOMATIC, ...WAYS]);
        fields.frequency.set(undefined);
        fields.countColumn.control.value = '';
      }
    }
    if (validate(root)) onChange();
  };
  offer({ sheets: [], headers: [] });

  const fieldNamed = (option: string) => Object.entries(fields).find(([name]) => name === option)?.[1].root;

  /** The reader names its options in backticks. Here they go by their labels. */
  function reword(message: string): string {
    const spelled = WAYS.reduce((text, [way, label]) => text.replaceAll(`"${way}"`, `“${label}”`), message);
    return (message.includes('`aggregate`') ? spelled : message).replace(
      /`(\w+)`( to null)?/g,
      (mention, option: string, toNone?: string) => {
        const label = fieldNamed(option)?.querySelector('label, legend')?.textContent;
        return label ? `“${label}”${toNone ? ' to “No column”' : ''}` : mention;
      },
    );
  }

  /** Marks the controls that an error's message names, and no others. */
  function pointOut(message: string): void {
    for (const [option, field] of Object.entries(fields)) {
      if ('control' in field)
        markInvalid(field.control, message.includes(`\`${option}\``) ? 'This may settle it.' : '');
    }
  }

  return {
    root,
    offer,
    reword,
    pointOut,
    /** Shows options in their controls, as if the user had chosen them. */
    set(options: ReadOptions): void {
      const { frequency, aggregate } = options;
      if (frequency) fields.frequency.offer(frequencyChoices(frequency));
      if (typeof aggregate === 'object') fields.aggregate.offer([AUTOMATIC, ...WAYS, [aggregate, 'Column by column']]);
      for (const [option, field] of Object.entries(fields)) {
        const value = options[option as keyof ReadOptions];
        if (value === undefined) continue;
        if ('set' in field) (field.set as (value: unknown) => void)(value);
        else field.control.value = ([value].flat() as string[]).join('; ');
      }
    },
    options(): ReadOptions {
      const chosen = Object.fromEntries(
        Object.entries(fields).map(([option, field]) => [option, field.value()]),
      ) as ReadOptions;
      const missing = fields.missing
        .value()
        ?.split(';')
        .map((text) => text.trim())
        .filter(Boolean);
      return {
        ...chosen,
        missing,
        timeColumn: chosen.timeColumn === undefined ? typedTimeColumn.value() : chosen.timeColumn,
      };
    },
  };
}
