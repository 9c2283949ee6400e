// The package's errors and notes in the page's words.
import { type ReadOptions, ScoreGradError } from 'scoregrad-wasm';
import { every, span } from './words.js';

/** For the errors whose own message speaks to a programmer. */
const ADVICE: Record<string, string> = {
  'webgpu-unavailable': 'WebGPU is not available here. Under Advanced, set “Device” to “Automatic”.',
  'load-failed': 'A part of this page could not be loaded. Check your connection, then try again.',
  'weights-unavailable':
    'The second opinion’s weights are not in this browser yet, or their download broke off. “Look ahead” says how to get them, and whatever has arrived is kept.',
  diverged:
    'The calculation became unstable. Under Advanced, try more sampler steps, another seed or the default settings.',
};

/** The label of each read option's control. */
export const READ_LABELS: Record<keyof ReadOptions, string> = {
  timeColumn: 'Date column',
  dateOrder: 'Date order',
  frequency: 'Frequency',
  aggregate: 'Combine rows by',
  countColumn: 'Count the rows as',
  partialSteps: 'Partly covered periods',
  dash: 'A dash (-) means',
  absent: 'Dates with no row',
  timeFormat: 'Numbers as dates',
  firstYear: 'Earliest year',
  fiscalYearStart: 'Fiscal years start in',
  fiscalYearNamedBy: 'FY2024 is the year that',
  decimal: 'Decimal mark',
  missing: 'Missing values',
  layout: 'Layout',
  headerRow: 'Heading row',
  sheet: 'Sheet',
  delimiter: 'Separator',
  encoding: 'Text encoding',
  idColumns: 'Columns that name the series',
  valueColumns: 'Columns to keep',
  totals: 'In totals',
  measures: 'In totals',
  timeZone: 'Time zone',
};

const LABELS = new Map(
  Object.entries({
    ...READ_LABELS,
    holidays: 'Public holidays',
    horizon: 'How far ahead',
    samples: 'Paths',
    covariates: 'Known in advance',
    given: 'What if?',
    pretrained: 'Second opinion',
    preset: 'Preset',
    weights: 'Choose the weights’ file',
  }),
);

export const WAYS = [
  ['sum', 'Adding them up'],
  ['mean', 'Averaging them'],
  ['first', 'Keeping the first'],
  ['last', 'Keeping the last'],
  ['min', 'Keeping the lowest'],
  ['max', 'Keeping the highest'],
] as const;

/** The package names frequencies by their ISO codes, and options in backticks. The page's menus have neither. */
export function inPageWords(message: string): string {
  const ways = message.includes('`aggregate`') ? WAYS : [];
  return ways
    .reduce((text, [way, label]) => text.replaceAll(`"${way}"`, `“${label}”`), message)
    .replace(/"(PT?\d+[YMWDHS]|business-day)"/g, (_, code: string) => `“${every(code)}”`)
    .replace(
      /\b(to|of|at|is|are|not|be) (PT?\d+[YMWDHS])\b/g,
      (_, word: string, code: string) => `${word} ${span(1, code)}`,
    )
    .replace(/`(\w+)`( to null)?/g, (mention, option: string, toNone?: string) =>
      LABELS.has(option) ? `“${LABELS.get(option)}”${toNone ? ' to “No column”' : ''}` : mention,
    )
    .replace(/"([^"]*)"/g, '“$1”');
}

export function messageOf(error: unknown): string {
  if (error instanceof ScoreGradError && error.message.includes('has not been built'))
    return 'This needs a part of the page that is still being built. Reload when scripts/demo says that it is ready.';
  const advice = error instanceof ScoreGradError ? ADVICE[error.code] : undefined;
  return advice ?? inPageWords(error instanceof Error ? error.message : String(error));
}
