import { backtest, detectAnomalies, type Scores } from 'scoregrad-wasm';
import { timeWriter, toCsv } from '../csv.js';
import { areDates } from '../wall-clock.js';
import { type Context, jsonTime, type Output, splitTable } from './context.js';
import type { Given, Group } from './flags.js';
import { runForecast } from './forecast.js';
import { type TimeIn, UsageError } from './values.js';

export interface Command {
  summary: string;
  flags: Group[];
  run: (context: Context) => Output | Promise<Output>;
}

/** Local times say which zone they are in, as those of a forecast do. */
function csvIn(timeZone: string | undefined, header: string[], rows: (string | number)[][]): string {
  if (timeZone === undefined) return toCsv([header, ...rows]);
  return toCsv([[...header, 'time_zone'], ...rows.map((row) => [...row, timeZone])]);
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
  const result = await backtest(splitTable(context).history, { ...context.training, ...context.given.backtest });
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
  const { table, given, training, sampling, saved } = context;
  const { history } = splitTable(context);
  const zone = areDates(table.time, table.frequency) ? undefined : table.timeZone;
  const options = { ...given.alarms, from: (given.alarms.from as TimeIn | undefined)?.(zone) };
  const { alarms, from, notes } = saved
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
    throw new UsageError(
      `A saved model keeps its own ${setting === 'namedDays' ? 'holidays' : setting}. Leave out that flag, or --model.`,
    );
}
