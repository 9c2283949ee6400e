// A backtest, with its windows shared out over the workers. The result does not depend on the split.
import type { BacktestPlan, Methods, Paths } from '../protocol.js';
import { DEFAULT_SAMPLES } from '../size.js';
import type { PackedTable } from '../table.js';
import type { Backtest, Control, Device, Preset, Relation, Scores } from '../types.js';
import { runParts, split, workersWorthUsing } from './parts.js';
import { poolFor } from './pool.js';
import { teamForTraining } from './team.js';

/** A backtest as the engine gives it. */
export type Scored = Scores &
  Omit<Backtest, keyof Scores | 'bias' | 'device' | 'windows'> & { windows: Paths[]; relations: Relation[] };

type Options = Control & { samples?: number; preset?: Preset; pretrained?: string };

/** `engine` is the options as the engine takes them. */
export async function runBacktest(
  device: Device,
  table: PackedTable,
  engine: BacktestPlan,
  options: Options,
): Promise<Scored> {
  const team = teamForTraining(table, options);
  const trained = await poolFor(device, options).runTogether(team, 'trainForBacktest', [table, engine], options);
  return scoreWindows(device, trained, table, engine, options);
}

export async function scoreWindows(
  device: Device,
  { model, info, notes, windows, season, compared }: ReturnType<Methods['trainForBacktest']>,
  table: PackedTable,
  engine: BacktestPlan,
  options: Options,
): Promise<Scored> {
  const [pool, { samples = DEFAULT_SAMPLES, signal }] = [poolFor(device, info), options];
  const counting = { stage: 'evaluate', perItem: 1 + compared.length } as const;
  const values = windows * counting.perItem * samples * info.horizon * info.series.length;
  const parts = split(windows, workersWorthUsing(info, values, pool.size));
  const checked = await runParts(parts, counting, options, ({ first, count }, control) =>
    pool.run('checkWindows', [model, table, engine, first, count], control),
  );

  const inOrder = checked.flat();
  const sums = inOrder.map((window) => window.sums).reduce((total, own) => total.map((sum, at) => sum + own[at]!));
  const { series } = inOrder[0]!.paths;
  const [scores, seasonal, naive, ...others] = await pool.run('scores', [series, sums], { signal });
  return {
    ...scores,
    seasonalNaive: { ...seasonal, season },
    naive,
    windows: inOrder.map(({ paths }) => paths),
    comparisons: others.map((other, index) => ({ ...other, sampler: compared[index]! })),
    notes,
    relations: info.relations,
  };
}
