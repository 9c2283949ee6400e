// A folder of forecasting tasks, with other forecasters' scores on them. `scripts/bench --help` describes it.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { type FitOptions, readTable, type Table } from 'scoregrad-wasm';
import { stepOf } from '../../pkg/src/resample/periods.js';

export interface Columns extends Table {
  time: Float64Array;
  columns: { name: string; values: Float64Array }[];
}

/** The last `windows` horizons are held back. `season` only scales the errors; the model is not told it. */
export interface Split {
  horizon: number;
  windows: number;
  season: number;
}

export interface Problem extends Split {
  table: Columns;
  options: Partial<FitOptions>;
}

export interface Entry {
  name: string;
  /** By forecaster, then by measure. */
  peers: Record<string, Record<string, number>>;
  load(): Problem | Promise<Problem>;
}

interface TableTask extends Split, Pick<FitOptions, 'targets' | 'covariates'> {
  name: string;
  file: string;
  options?: Partial<FitOptions>;
}

interface SeriesSet extends Split {
  frequency: string;
  series: { start: string; values: (number | null)[] }[];
}

const contents = (path: string) => (path.endsWith('.gz') ? gunzipSync(readFileSync(path)) : readFileSync(path));
const json = (...path: string[]): unknown => JSON.parse(contents(join(...path)).toString());

async function loadTable(folder: string, task: TableTask): Promise<Problem> {
  const { file, horizon, windows, season, targets, covariates = [] } = task;
  const valueColumns = targets && [...targets, ...covariates];
  const { time, columns } = await readTable(contents(join(folder, 'data', file)), { valueColumns });
  return { horizon, windows, season, table: { time, columns }, options: { ...task.options, targets, covariates } };
}

/** Series of many lengths become one table: they end together, on the longest one's calendar. */
function loadSet(folder: string, name: string): Problem {
  const { horizon, windows, season, frequency, series } = json(folder, 'data', `${name}.json.gz`) as SeriesSet;
  const rows = Math.max(...series.map(({ values }) => values.length));
  const { start } = series.find(({ values }) => values.length === rows)!;
  const step = stepOf(frequency);
  if (!step) throw new Error(`${name} has the frequency "${frequency}", which is no ISO 8601 duration`);

  const origin = new Date(start.includes('T') ? `${start}Z` : start);
  const time = new Float64Array(rows).map((_, row) =>
    step.months
      ? Date.UTC(origin.getUTCFullYear(), origin.getUTCMonth() + row * step.months)
      : origin.getTime() + row * step.length,
  );
  const columns = series.map((one, index) => {
    const values = new Float64Array(rows).fill(NaN);
    values.set(
      one.values.map((value) => value ?? NaN),
      rows - one.values.length,
    );
    return { name: `s${index}`, values };
  });
  return { horizon, windows, season, table: { time, columns }, options: {} };
}

export function openSuite(folder: string): { kind: 'tables' | 'sets'; entries: Entry[] } {
  const has = (name: string) => existsSync(join(folder, name));
  if (has('tasks.json')) {
    const { tasks } = json(folder, 'tasks.json') as { tasks: TableTask[] };
    const peers = (has('peers.json') ? json(folder, 'peers.json') : {}) as Record<string, Entry['peers']>;
    const entry = (task: TableTask) => ({
      name: task.name,
      peers: peers[task.name] ?? {},
      load: () => loadTable(folder, task),
    });
    return { kind: 'tables', entries: tasks.map(entry) };
  }
  if (!has('scores.json')) throw new Error(`${folder} has neither tasks.json nor scores.json`);
  const { sets } = json(folder, 'scores.json') as { sets: Record<string, Entry['peers']> };
  const entries = Object.entries(sets).map(([name, peers]) => ({ name, peers, load: () => loadSet(folder, name) }));
  return { kind: 'sets', entries };
}
