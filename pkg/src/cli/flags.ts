// The command line's flags: one table drives parsing, --help and the API's options.
import { parseArgs } from 'node:util';

/** A mistake in the command itself, rather than in the data. */
export class UsageError extends Error {}

export type Options = Record<string, unknown>;

interface Flag {
  /** The value's name in the help. A flag without one is a switch. */
  value?: string;
  help: string;
  /** The API option, such as `sampler.steps`. Default: the flag's name in camel case. */
  option?: string;
  parse?: (text: string, flag: string) => unknown;
}

function number(text: string, flag: string): number {
  if (text.trim() === '' || !Number.isFinite(Number(text)))
    throw new UsageError(`--${flag} must be a number, not "${text}".`);
  return Number(text);
}

const list = (text: string) => text.split(/(?<!\\),/).map((item) => item.replaceAll('\\,', ','));
const orNone = (parse: NonNullable<Flag['parse']>, none: unknown) => (text: string, flag: string) =>
  text === 'none' ? none : parse(text, flag);

/** Like the reader, takes a time without a zone as UTC. */
function time(text: string, flag: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  const [, day = '', clock = '00:00', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/.exec(text) ?? [];
  const parsed = Date.parse(`${day}T${clock}${zone}`);
  // Date.parse would read 31 February as a day in March.
  if (Number.isNaN(parsed) || !new Date(day).toISOString().startsWith(day)) {
    throw new UsageError(`--${flag} must be a time such as 2024-03-01 or 2024-03-01T08:00, not "${text}".`);
  }
  return parsed;
}

const GROUPS = {
  training: {
    horizon: { value: 'N', help: 'steps to forecast (required)', parse: number },
    targets: { value: 'A,B', help: 'columns to forecast (default: all but the covariates)', parse: list },
    covariates: { value: 'A,B', help: 'columns that are known for the future too', parse: list },
    seasons: {
      value: 'N,N',
      help: 'season lengths in steps, or none',
      parse: orNone((text, flag) => list(text).map((item) => number(item, flag)), []),
    },
    preset: { value: 'NAME', help: 'default or paper' },
    sde: { value: 'NAME', help: 'vp, ve or sub-vp' },
    encoder: { value: 'NAME', help: 'smoothing, gru, lstm, tcn or attention' },
    'training-steps': { value: 'N', help: 'optimiser steps for each stage', option: 'training.steps', parse: number },
  },
  sampling: {
    seed: { value: 'N', help: 'the same seed gives the same result (default: 0)', parse: number },
    samples: { value: 'N', help: 'sample paths (default: 100)', parse: number },
    predictor: { value: 'NAME', help: "the sampler's predictor (default: the preset's)", option: 'sampler.predictor' },
    corrector: { value: 'NAME', help: 'langevin, annealed-langevin or none', option: 'sampler.corrector' },
    'sampler-steps': { value: 'N', help: 'solver steps', option: 'sampler.steps', parse: number },
    min: {
      value: 'X',
      help: 'a lower bound for every series, or none',
      option: 'limits.min',
      parse: orNone(number, null),
    },
    max: {
      value: 'X',
      help: 'an upper bound for every series, or none',
      option: 'limits.max',
      parse: orNone(number, null),
    },
  },
  model: {
    model: { value: 'FILE', help: 'use a saved model instead of training' },
  },
  forecast: {
    'save-model': { value: 'FILE', help: 'write the trained model here' },
    future: {
      value: 'FILE',
      help: 'the covariates over the horizon (default: the trailing rows that hold only covariates)',
    },
  },
  backtest: {
    windows: { value: 'N', help: 'horizons to hold back (default: up to 5)', parse: number },
  },
  alarms: {
    from: {
      value: 'TIME',
      help: 'the first time to check (default: the last third, or with --model the last horizon)',
      parse: time,
    },
    level: { value: 'P', help: 'the interval that values should stay in (default: 0.9)', parse: number },
    'min-duration': { value: 'N', help: 'steps in a row outside it that raise an alarm (default: 3)', parse: number },
  },
  reading: {
    encoding: { value: 'LABEL', help: 'such as utf-8 or windows-1251' },
    delimiter: {
      value: 'CHAR',
      help: 'the character between cells, or tab',
      parse: (text) => (text === 'tab' ? '\t' : text),
    },
    sheet: { value: 'NAME', help: 'the sheet of a workbook' },
    'header-row': { value: 'N', help: "the header's row, from 1, or 0 for no header", parse: number },
    layout: { value: 'NAME', help: 'wide, long, periods-across or year-by-month' },
    'time-column': {
      value: 'NAME',
      help: 'the column of times, or none to number the rows',
      parse: orNone(String, null),
    },
    'id-columns': { value: 'A,B', help: 'the columns that name each series', parse: list },
    'value-columns': { value: 'A,B', help: 'the columns of numbers to keep', parse: list },
    'date-order': { value: 'NAME', help: 'day-first, month-first or year-first' },
    'time-format': {
      value: 'NAME',
      help: 'for times that are plain numbers: year, digits, excel, epoch-seconds, epoch-milliseconds or index',
    },
    'first-year': { value: 'YEAR', help: 'two-digit years fall in the 100 years from this one', parse: number },
    decimal: { value: 'CHAR', help: 'the decimal mark: . or ,' },
    missing: {
      value: 'A,B',
      help: 'more cell values that mean "missing", such as --missing=-200',
      parse: (text) => list(text).map((item) => (/^-?\d+(\.\d+)?$/.test(item) ? Number(item) : item)),
    },
    frequency: { value: 'STEP', help: 'the step between rows, such as PT1H, P1D or P1M; finer data is resampled' },
    aggregate: { value: 'NAME', help: 'sum, mean, first or last, for values that fall on one step' },
    absent: { value: 'NAME', help: 'missing or zero, for steps that have no row' },
  },
  output: {
    format: { value: 'NAME', help: 'csv (default) or json' },
    quiet: { help: 'write no progress or notes to standard error' },
    help: { help: 'show this help' },
  },
} satisfies Record<string, Record<string, Flag>>;

export type Group = keyof typeof GROUPS;
export type Given = Record<Group, Options>;

const flagsOf = (group: Group): [string, Flag][] => Object.entries(GROUPS[group]);

export function flagHelp(groups: Group[]): string {
  const line = ([name, { value = '', help }]: [string, Flag]) => `  ${`--${name} ${value}`.padEnd(22)}${help}\n`;
  return groups.map((group) => flagsOf(group).map(line).join('')).join('\n');
}

const optionOf = (name: string, { option }: Flag) =>
  option ?? name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** Messages name the API's options in backticks. Here the user needs the flags. */
export function withFlagNames(message: string): string {
  const flags = (Object.keys(GROUPS) as Group[]).flatMap(flagsOf);
  return flags.reduce((text, [name, flag]) => text.replaceAll(`\`${optionOf(name, flag)}\``, `--${name}`), message);
}

function assign(options: Options, path: string, value: unknown): void {
  const [key = '', inner] = path.split('.');
  options[key] = inner ? { ...(options[key] as Options | undefined), [inner]: value } : value;
}

/** The file names, and the API's options for each group of flags. */
export function parseFlags(args: string[], groups: Group[]): { files: string[]; given: Given } {
  const allowed = new Map(groups.flatMap((group) => flagsOf(group).map(([name, flag]) => [name, { ...flag, group }])));
  const options = Object.fromEntries(
    [...allowed].map(([name, { value }]) => [name, { type: value ? 'string' : 'boolean' } as const]),
  );
  // Not strict, because strict parsing refuses negative numbers.
  const { tokens, positionals } = parseArgs({
    args,
    options: { ...options, help: { type: 'boolean', short: 'h' } },
    strict: false,
    tokens: true,
  });
  const given = Object.fromEntries(Object.keys(GROUPS).map((group) => [group, {}])) as Given;

  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    const flag = allowed.get(name);
    if (!flag) throw new UsageError(`There is no flag ${rawName} for this command.`);
    if (flag.value && (value === undefined || value.startsWith('--')))
      throw new UsageError(`${rawName} needs a value: ${flag.help}.`);
    if (!flag.value && value !== undefined) throw new UsageError(`${rawName} takes no value.`);
    assign(given[flag.group], optionOf(name, flag), value === undefined ? true : (flag.parse ?? String)(value, name));
  }
  return { files: positionals, given };
}
