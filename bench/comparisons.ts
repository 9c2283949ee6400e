// The paper's two ablations, samplers and step counts, and the choice of encoder. All are scored on the held-back rows.
import { backtest, type Encoder, type Preset, type Sampler, type Scores } from 'scoregrad-wasm';
import { heldBackWindows, type Task } from './task.js';
import { figure, time } from './timing.js';

const PUBLISHED_PREDICTORS = ['euler-maruyama', 'reverse-diffusion', 'ancestral'];
const CORRECTORS = ['none', 'langevin', 'annealed-langevin'] as const;
const SWEPT: Sampler[] = [
  { predictor: 'reverse-diffusion', corrector: 'langevin' },
  { predictor: 'exponential', corrector: 'annealed-langevin' },
  { predictor: 'probability-flow', corrector: 'none' },
];
const STEP_COUNTS = [4, 8, 16, 50];
const ENCODERS: Encoder[] = ['smoothing', 'gru', 'lstm', 'tcn', 'attention'];

const describe = ({ crpsSum, crps, coverage90, energyScore }: Scores) =>
  `CRPS-sum ${figure(crpsSum)}, CRPS ${figure(crps)}, 90% coverage ${figure(coverage90)}, energy score ${figure(energyScore)}`;

export async function samplers(task: Task, preset: Preset): Promise<void> {
  const compare = [
    ...PUBLISHED_PREDICTORS.flatMap((predictor) => CORRECTORS.map((corrector) => ({ predictor, corrector }))),
    ...SWEPT.flatMap((sampler) => STEP_COUNTS.map((steps) => ({ ...sampler, steps }))),
  ];
  const { comparisons } = await backtest(task.table, {
    horizon: task.horizon,
    windows: heldBackWindows(task),
    seed: 1,
    preset,
    compare,
  });
  for (const { sampler, ...scores } of comparisons) {
    console.log(
      `${task.name}, ${preset}, ${sampler.predictor} with ${sampler.corrector}, ${sampler.steps} steps: ${describe(scores)}`,
    );
  }
}

export async function encoders(task: Task): Promise<void> {
  for (const encoder of ENCODERS) {
    let scores = '';
    const { seconds } = await time(async () => {
      scores = describe(
        await backtest(task.table, { horizon: task.horizon, windows: heldBackWindows(task), seed: 1, encoder }),
      );
    });
    console.log(`${task.name}, ${encoder}: ${scores}, in ${figure(seconds)} s`);
  }
}
