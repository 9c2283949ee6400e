// A backtest, with its windows shared out over the workers. The result does not depend on the split.
import type { Paths } from '../protocol.js';
import { DEFAULT_SAMPLES } from '../size.js';
import type { PackedTable } from '../table.js';
import type { Backtest, Control, Device, Preset } from '../types.js';
import { runParts, split, workersWorthUsing } from './parts.js';
import { poolFor } from './pool.js';
import { teamForTraining } from './team.js';

/** `engine` is the options as the engine takes them. */
export async function runBacktest(
  device: Device,
  table: PackedTable,
  engine: object,
  options: Control & { samples?: number; preset?: Preset },
): Promise<Omit<Backtest, 'device' | 'windows'> & { windows: Paths[] }> {
  const [pool, { samples = DEFAULT_SAMPLES, signal }] = [poolFor(device), options];
  const { model, info, notes, windows, season, compared } = await pool.runTogether(
    teamForTraining(table, options),
    'trainForBacktest',
    [table, engine],
    options,
  );

  const counting = { stage: 'evaluate', perItem: 1 + compared.length } as const;
  const values = windows * counting.perItem * samples * info.horizon * info.series.length;
  const parts = split(windows, workersWorthUsing(info, values, pool.size));
  const checked = await runParts(parts, counting, options, ({ first, count }, control) =>
    pool.run('checkWindows', [model, table, engine, first, count], control),
  );

  const inOrder = checked.flat();
  const sums = inOrder.map((window) => window.sums).reduce((total, own) => total.map((sum, at) => sum + own[at]!));
  const [scores, naive, ...others] = await pool.run('scores', [inOrder[0]!.paths.series, sums], { signal });
  return {
    ...scores,
    seasonalNaive: { ...naive, season },
    windows: inOrder.map(({ paths }) => paths),
    comparisons: others.map((other, index) => ({ ...other, sampler: compared[index]! })),
    notes,
  };
}
