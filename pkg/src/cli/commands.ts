import { writeFile } from 'node:fs/promises';
import {
  backtest,
  type Control,
  detectAnomalies,
  fit,
  type FitOptions,
  loadModel,
  type Note,
  type ParsedTable,
  type Scores,
  splitFuture,
} from 'scoregrad-wasm';
import { timeWriter, toCsv } from '../csv.js';
import { SUMMARY_LEVELS } from '../forecast.js';
import { type Given, type Group, UsageError } from './flags.js';

export interface Context {
  table: ParsedTable;
  given: Given;
  onProgress: Control['onProgress'];
  tell: (notes: Note[]) => void;
  readBytes: (path: string) => Promise<Uint8Array>;
  readOther: (path: string) => Promise<ParsedTable>;
}

export interface Command {
  summary: string;
  flags: Group[];
  run: (context: Context) => Output | Promise<Output>;
}

interface Output {
  csv: () => string;
  json: () => object;
}

/** JSON has ISO times with a zone, which programs read more surely than the spreadsheet form. */
const jsonTime = (frequency: string) => (time: number) => (frequency === 'index' ? time : new Date(time).toISOString());

/** The API checks these, and names whatever is wrong. */
function trainingOptions({ given, onProgress }: Context): FitOptions {
  return { ...given.training, ...given.sampling, onProgress } as FitOptions;
}

async function savedModel({ given, readBytes }: Context) {
  const path = given.model.model as string | undefined;
  return path === undefined ? undefined : loadModel(await readBytes(path));
}

/** Columns that are neither forecast nor known in advance must not decide where the history ends. */
function split(table: ParsedTable, targets?: string[], covariates: string[] = []) {
  const used = targets && [...targets, ...covariates];
  const allPresent = used?.every((name) => table.columns.some((column) => column.name === name));
  const columns = allPresent ? table.columns.filter(({ name }) => used?.includes(name)) : table.columns;
  return splitFuture({ time: table.time, columns }, covariates);
}

function historyOf(context: Context) {
  const { targets, covariates } = trainingOptions(context);
  return split(context.table, targets, covariates).history;
}

async function runForecast(context: Context): Promise<Output> {
  const { given, onProgress, tell } = context;
  const { saveModel, future: futurePath } = given.forecast as Partial<Record<string, string>>;
  const planned = futurePath === undefined ? undefined : await context.readOther(futurePath);
  const model = (await savedModel(context)) ?? (await fit(historyOf(context), trainingOptions(context)));
  tell(model.notes);
  if (saveModel !== undefined) await writeFile(saveModel, await model.save());

  const { history, future } = split(context.table, model.info.series, model.info.covariates);
  const result = await model.forecast(history, { ...given.sampling, onProgress, future: planned ?? future });
  tell(result.notes);
  const summarise = (name: string) =>
    Object.fromEntries(Object.entries(SUMMARY_LEVELS).map(([label, q]) => [label, [...result.quantile(q, name)]]));
  return {
    csv: () => result.toCsv(),
    json: () => ({
      frequency: result.frequency,
      samples: result.samples,
      time: Array.from(result.time, jsonTime(result.frequency)),
      series: result.series.map((name) => ({ name, ...summarise(name) })),
    }),
  };
}

function runInspect({ table: { time, columns, frequency, source } }: Context): Output {
  const describe = <T>(writeTime: (time: number) => T) =>
    columns.map(({ name, values }) => {
      const present = values.filter((value) => !Number.isNaN(value)).sort();
      const times = time.filter((_, row) => !Number.isNaN(values[row]));
      const [first = '', last = ''] = present.length ? [times[0]!, times.at(-1)!].map(writeTime) : [];
      return {
        name,
        first,
        last,
        values: present.length,
        missing: values.length - present.length,
        min: present[0] ?? NaN,
        max: present.at(-1) ?? NaN,
      };
    });
  return {
    csv: () => {
      const rows = describe(timeWriter(time, frequency)).map(({ name, ...facts }) => [
        name,
        frequency,
        ...Object.values(facts),
      ]);
      return toCsv([['column', 'frequency', 'first', 'last', 'values', 'missing', 'min', 'max'], ...rows]);
    },
    json: () => ({ frequency, rows: time.length, columns: describe(jsonTime(frequency)), ...source }),
  };
}

async function runBacktest(context: Context): Promise<Output> {
  const result = await backtest(historyOf(context), { ...trainingOptions(context), ...context.given.backtest });
  context.tell(result.notes);
  const measures = ['crps', 'crpsSum', 'medianError', 'coverage50', 'coverage90', 'energyScore'] as const;
  const rowsOf = (method: string, scores: Scores) =>
    [{ ...scores, name: '' }, ...scores.series].map((part) => [
      method,
      part.name,
      ...measures.map((measure) => (part as Partial<Scores>)[measure] ?? NaN),
    ]);
  return {
    csv: () =>
      toCsv([
        ['method', 'series', ...measures],
        ...rowsOf('scoregrad', result),
        ...rowsOf('seasonal-naive', result.seasonalNaive),
      ]),
    json: () => ({
      windows: result.windows.length,
      ...Object.fromEntries(measures.map((measure) => [measure, result[measure]])),
      series: result.series,
      seasonalNaive: result.seasonalNaive,
    }),
  };
}

async function runAnomalies(context: Context): Promise<Output> {
  const { table, given, onProgress } = context;
  const model = await savedModel(context);
  const { alarms, from, notes } = model
    ? await model.detectAnomalies(split(table, model.info.series, model.info.covariates).history, {
        ...given.sampling,
        ...given.alarms,
        onProgress,
      })
    : await detectAnomalies(historyOf(context), { ...trainingOptions(context), ...given.alarms });
  context.tell(notes);
  const [forCsv, forJson] = [timeWriter(table.time, table.frequency), jsonTime(table.frequency)];
  return {
    csv: () => {
      const rows = alarms.map(({ series, start, end, time, severity }) => [
        series,
        forCsv(start),
        forCsv(end),
        time.length,
        severity,
      ]);
      return toCsv([['series', 'start', 'end', 'steps', 'severity'], ...rows]);
    },
    json: () => ({
      from: forJson(from),
      alarms: alarms.map((alarm) => ({
        ...alarm,
        start: forJson(alarm.start),
        end: forJson(alarm.end),
        time: alarm.time.map(forJson),
      })),
    }),
  };
}

export const COMMANDS = new Map<string, Command>([
  [
    'forecast',
    {
      summary: 'forecast the steps after the last row',
      flags: ['training', 'sampling', 'model', 'forecast'],
      run: runForecast,
    },
  ],
  ['inspect', { summary: 'show how the file is read', flags: [], run: runInspect }],
  [
    'backtest',
    {
      summary: 'score forecasts of rows that are held back',
      flags: ['training', 'sampling', 'backtest'],
      run: runBacktest,
    },
  ],
  [
    'anomalies',
    {
      summary: 'list the spans that leave the expected interval',
      flags: ['training', 'sampling', 'model', 'alarms'],
      run: runAnomalies,
    },
  ],
]);

/** A command that trains needs a horizon, and a saved model has all its training settings already. */
export function checkTrainingFlags({ flags }: Command, { training, model }: Given): void {
  if (!flags.includes('training')) return;
  const [setting] = Object.keys(training);
  if (model.model === undefined && training.horizon === undefined)
    throw new UsageError('--horizon is required: the number of steps to forecast.');
  if (model.model !== undefined && setting)
    throw new UsageError(`A saved model keeps its own ${setting}. Leave out that flag, or --model.`);
}
