// The command line's flags: one table drives parsing, --help and the API's options.
import { parseArgs } from 'node:util';
import { PERIODS } from '../resample/periods.js';
import { span } from './during.js';
import {
  byName,
  list,
  listsByName,
  number,
  numbers,
  oneOrByName,
  orNone,
  type Parse,
  shellQuoted,
  time,
  UsageError,
  written,
} from './values.js';

export type Options = Record<string, unknown>;

interface Flag {
  /** The value's name in the help. A flag without one is a switch. */
  value?: string;
  help: string;
  /** The API option, such as `sampler.steps`. Default: the flag's name in camel case. */
  option?: string;
  parse?: Parse;
  /** What a switch sets its option to. Default `true`. */
  sets?: boolean;
}

const GROUPS = {
  training: {
    horizon: { value: 'N', help: 'steps to forecast (required)', parse: number },
    targets: { value: 'A,B', help: 'columns to forecast (default: all but the covariates)', parse: list },
    covariates: { value: 'A,B', help: 'columns that are known for the future too', parse: list },
    seasons: {
      value: 'N,N',
      help: 'season lengths in steps, or none',
      parse: orNone(numbers, []),
    },
    holidays: { value: 'CODES', help: 'public holidays of countries or regions, such as US or ES-MD', parse: list },
    'named-days': { value: 'FILE', help: 'your own days, past and future, as lines of 2024-11-29,Black Friday' },
    'no-relations': {
      help: 'do not hold paths to the sums, totals and orders found in the rows',
      option: 'relations',
      sets: false,
    },
    preset: { value: 'NAME', help: 'default or paper' },
    pretrained: { value: 'NAME', help: "chronos-2 adds that forecaster's opinion; it fetches 478 MB once" },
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
    weights: { value: 'PATH', help: "a second opinion's weights, in place of huggingface.co: a file, folder or URL" },
  },
  forecast: {
    update: { help: "retrain --model on this file with its own settings, and any flag's in their place" },
    'save-model': { value: 'FILE', help: 'write the trained model here' },
    future: {
      value: 'FILE',
      help: 'the covariates over the horizon (default: the trailing rows that hold only covariates)',
    },
    'forecast-covariates': { help: 'forecast the covariate values that the future lacks' },
    given: { value: 'FILE', help: 'known or assumed future values of some series; an empty cell is left free' },
    'excel-windows': {
      value: 'N',
      help: "horizons for the workbook's backtest, or 0 for none (default: up to 5)",
      parse: number,
    },
  },
  show: {
    history: { value: 'FILE', help: 'the actual values, for a period that has begun and for the workbook' },
  },
  override: {
    'adjust-total': { value: 'X', help: "scale the chosen cells so that their total's median is this", parse: number },
    'adjust-factor': { value: 'X', help: 'scale the chosen cells by this', parse: number },
    'adjust-series': { value: 'A,B', help: 'the series to scale (default: those of the total)', parse: list },
    'adjust-during': {
      value: 'SPAN',
      help: 'the steps to scale, such as 2024-08 or 2024-08-15..2024-09 (default: all)',
      parse: span,
    },
    'save-forecast': { value: 'FILE', help: 'write the whole forecast here, for show, score and compare' },
  },
  grouping: {
    'group-by': {
      value: 'A,B',
      help: 'add up the series that share these keys, or none for the total',
      parse: orNone(list, []),
    },
  },
  periods: {
    resample: {
      value: 'PERIOD',
      help: 'write the forecast by day, week, month, quarter or year, with the actual values so far',
      parse: (text) => PERIODS.find(({ name }) => name === text)?.frequency ?? text,
    },
    'resample-by': {
      value: 'WAY',
      help: "sum, mean, first, last, min or max; or by series, as A=mean,B=last (default: each column's own)",
      parse: oneOrByName,
    },
  },
  view: {
    quantiles: { value: 'P,P', help: 'the quantiles beside the median (default: 0.05,0.25,0.75,0.95)', parse: numbers },
    keys: { help: "add a column for each of the series' ids and labels" },
    paths: { help: 'write every sample path instead of the quantiles' },
    above: { value: 'X', help: "write each series' chance of rising above this, and the first time", parse: number },
    below: { value: 'X', help: 'the same for falling below this', parse: number },
    cumulative: { help: 'set the running total against the threshold' },
    series: { value: 'A,B', help: 'set the sum of these series against the threshold', parse: list },
    during: {
      value: 'SPAN',
      help: 'the steps to set against the threshold, such as 2024-08 (default: all)',
      parse: span,
    },
  },
  workbook: {
    excel: {
      value: 'FILE',
      help: 'also write a workbook: forecast, totals by period and group, actual values and scores',
    },
  },
  backtest: {
    windows: { value: 'N', help: 'horizons to hold back (default: up to 5)', parse: number },
    bias: { help: 'add a bias column to the CSV; above 0 is too high' },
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
    'id-columns': { value: 'A,B', help: 'the columns that name each series, or none', parse: orNone(list, []) },
    'value-columns': {
      value: 'A,B',
      help: 'the columns to keep; a text column gives a 0-or-1 column for each label',
      parse: list,
    },
    'count-column': { value: 'NAME', help: 'add a series of this name that counts the rows in each step' },
    'date-order': { value: 'NAME', help: 'day-first, month-first or year-first' },
    'time-format': {
      value: 'NAME',
      help: 'for times that are plain numbers: year, digits, excel, epoch-seconds, epoch-milliseconds or index',
    },
    'time-zone': { value: 'ZONE', help: 'the clock of the file, the seasons and the output, such as Europe/Madrid' },
    'first-year': { value: 'YEAR', help: 'two-digit years fall in the 100 years from this one', parse: number },
    'fiscal-year-start': {
      value: 'MONTH',
      help: 'the month, 1 to 12, in which years and first quarters begin',
      parse: number,
    },
    'fiscal-year-named-by': { value: 'END', help: 'end (default) or start: which year gives FY2024 its name' },
    decimal: { value: 'CHAR', help: 'the decimal mark: . or ,' },
    missing: {
      value: 'A,B',
      help: 'more cell values that mean "missing", such as --missing=-200',
      parse: (text) => list(text).map((item) => (/^-?\d+(\.\d+)?$/.test(item) ? Number(item) : item)),
    },
    dash: { value: 'NAME', help: 'missing (default) or zero, for a cell with only a dash' },
    frequency: { value: 'STEP', help: 'the step between rows, such as PT1H, P1D or P1M; finer data is resampled' },
    aggregate: {
      value: 'WAY',
      help: 'sum, mean, first, last, min or max, for values that fall on one step; or by column, as A=sum,B=mean',
      parse: oneOrByName,
    },
    'partial-steps': { value: 'NAME', help: 'drop (default) or keep a first or last sum that is only partly covered' },
    absent: { value: 'NAME', help: 'missing or zero, for steps that have no row' },
    totals: {
      value: 'T=A,T=B',
      help: 'which series are totals, and of which; T= says that T is none',
      parse: listsByName,
    },
    measures: { value: 'A=NAME', help: 'what series measure; only those of one measure are added up', parse: byName },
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
  const line = ([name, { value = '', help }]: [string, Flag]) => `  ${`--${name} ${value}`.padEnd(24)}${help}\n`;
  return groups.map((group) => flagsOf(group).map(line).join('')).join('\n');
}

const optionOf = (name: string, { option }: Flag) =>
  option ?? name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());

/** Read options as the flags that give them, ready to paste into a shell. */
export function asFlags(options: object): string {
  const values = new Map<string, unknown>(Object.entries(options));
  return flagsOf('reading')
    .flatMap(([name, flag]) => {
      const value = values.get(optionOf(name, flag));
      if (value === undefined) return [];
      const text = written(value);
      return text === '' && typeof value === 'object'
        ? []
        : `--${name}${text.startsWith('-') ? '=' : ' '}${shellQuoted(text)}`;
    })
    .join(' ');
}

/** Messages name the API's options in backticks. Here the user needs the flags. */
export function withFlagNames(message: string): string {
  const flags = (Object.keys(GROUPS) as Group[]).flatMap(flagsOf);
  return flags.reduce((text, [name, flag]) => {
    const option = optionOf(name, flag);
    return text.replaceAll(`\`${option}\``, `--${name}`).replaceAll(`\`${option}: ${flag.sets}\``, `--${name}`);
  }, message);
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
    assign(
      given[flag.group],
      optionOf(name, flag),
      value === undefined ? (flag.sets ?? true) : (flag.parse ?? String)(value, name),
    );
  }
  return { files: positionals, given };
}
