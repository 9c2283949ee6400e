import { backtest, detectAnomalies, type Scores } from 'scoregrad-wasm';
import { timeWriter, toCsv } from '../csv.js';
import { areDates } from '../wall-clock.js';
import { type Call, type Context, createContext, csvIn, jsonTime, type Output, splitTable } from './context.js';
import type { Given, Group } from './flags.js';
import { runForecast } from './forecast.js';
import { runCompare, runScore, runShow } from './saved.js';
import { MEASURES, scoreRows } from './scores.js';
import { type TimeIn, UsageError } from './values.js';

export interface Command {
  summary: string;
  /** Their names in the help. */
  files: string[];
  flags: Group[];
  run: (call: Call) => Promise<Output>;
}

function onTable(summary: string, flags: Group[], run: (context: Context) => Output | Promise<Output>): Command {
  return {
    summary,
    files: ['FILE'],
    flags: [...flags, 'reading'],
    run: async (call) => run(await createContext(call)),
  };
}

function runInspect({ table: { time, columns, frequency, timeZone, source } }: Context): Output {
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
      const rows = describe(timeWriter(time, frequency, timeZone)).map(({ name, ...facts }) => [
        name,
        frequency,
        ...Object.values(facts),
      ]);
      return csvIn(timeZone, ['column', 'frequency', 'first', 'last', 'values', 'missing', 'min', 'max'], rows);
    },
    json: () => ({
      frequency,
      timeZone,
      rows: time.length,
      columns: describe(jsonTime(frequency)).map((facts, index) => ({ ...facts, unit: columns[index]!.unit })),
      ...source,
    }),
  };
}

async function runBacktest(context: Context): Promise<Output> {
  const { saved, training, sampling } = context;
  const { bias, ...options } = context.given.backtest;
  const { history, whole } = splitTable(context);
  const result = await (saved
    ? saved.backtest(whole, { ...sampling, ...options })
    : backtest(history, { ...training, ...options }));
  context.tell(result.notes);
  const measures = bias ? [...MEASURES, 'bias' as const] : MEASURES;
  const rowsOf = (method: string, scores: Scores) => scoreRows(scores, measures).map((row) => [method, ...row]);
  return {
    csv: () =>
      toCsv([
        ['method', 'series', ...measures],
        ...rowsOf('scoregrad', result),
        ...rowsOf('seasonal-naive', result.seasonalNaive),
      ]),
    json: () => ({
      windows: result.windows.length,
      ...Object.fromEntries([...MEASURES, 'bias' as const].map((measure) => [measure, result[measure]])),
      series: result.series,
      seasonalNaive: result.seasonalNaive,
      naive: result.naive,
    }),
  };
}

async function runAnomalies(context: Context): Promise<Output> {
  const { table, given, training, sampling, saved } = context;
  const { history } = splitTable(context);
  const zone = areDates(table.time, table.frequency) ? undefined : table.timeZone;
  const options = { ...given.alarms, from: (given.alarms.from as TimeIn | undefined)?.(zone) };
  const { alarms, gaps, from, notes } = saved
    ? await saved.detectAnomalies(history, { ...sampling, ...options })
    : await detectAnomalies(history, { ...training, ...options });
  context.tell(notes);
  const [forCsv, forJson] = [timeWriter(table.time, table.frequency, zone), jsonTime(table.frequency)];
  return {
    csv: () => {
      const rows = alarms.map(({ series, start, end, time, severity }) => [
        series,
        forCsv(start),
        forCsv(end),
        time.length,
        severity,
      ]);
      return csvIn(table.timeZone, ['series', 'start', 'end', 'steps', 'severity'], rows);
    },
    json: () => ({
      from: forJson(from),
      alarms: alarms.map((alarm) => ({
        ...alarm,
        start: forJson(alarm.start),
        end: forJson(alarm.end),
        time: alarm.time.map(forJson),
      })),
      gaps: gaps.map(({ series, start, end }) => ({ series, start: forJson(start), end: forJson(end) })),
    }),
  };
}

const VIEWS: Group[] = ['override', 'grouping', 'periods', 'view', 'workbook'];

export const COMMANDS = new Map<string, Command>([
  [
    'forecast',
    onTable(
      'forecast the steps after the last row',
      ['training', 'sampling', 'model', 'forecast', ...VIEWS],
      runForecast,
    ),
  ],
  ['inspect', onTable('show how the file is read', [], runInspect)],
  [
    'backtest',
    onTable('score forecasts of rows that are held back', ['training', 'sampling', 'model', 'backtest'], runBacktest),
  ],
  [
    'anomalies',
    onTable(
      'list the spans that leave the expected interval',
      ['training', 'sampling', 'model', 'alarms'],
      runAnomalies,
    ),
  ],
  [
    'show',
    {
      summary: 'write, group or override a saved forecast',
      files: ['FORECAST'],
      flags: ['show', ...VIEWS, 'reading'],
      run: runShow,
    },
  ],
  [
    'score',
    {
      summary: 'score a saved forecast against the actual values',
      files: ['FORECAST', 'FILE'],
      flags: ['grouping', 'periods', 'reading'],
      run: runScore,
    },
  ],
  [
    'compare',
    {
      summary: 'list what changed between two saved forecasts',
      files: ['EARLIER', 'LATER'],
      flags: ['grouping'],
      run: runCompare,
    },
  ],
]);

/** A command that trains needs a horizon, and a saved model has all its training settings already. */
export function checkTrainingFlags({ flags }: Command, { training, model, forecast }: Given): void {
  if (!flags.includes('training')) return;
  const [setting] = Object.keys(training);
  if (forecast.update && model.model === undefined) throw new UsageError('--update needs --model.');
  if (model.model === undefined && training.horizon === undefined)
    throw new UsageError('--horizon is required: the number of steps to forecast.');
  if (model.model !== undefined && setting && !forecast.update)
    throw new UsageError(
      `A saved model keeps its own ${setting === 'namedDays' ? 'holidays' : setting}. Leave out that flag, or ${flags.includes('forecast') ? 'add --update to retrain it' : '--model'}.`,
    );
}
