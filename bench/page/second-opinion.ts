// Chronos-2 on both devices, from a file that the visitor chooses.
import { configure, fit } from 'scoregrad-wasm';
import { firstRows, waves } from '../../tests/support/tables.mjs';
import { type Comparison, timeInto } from './timing.js';

const ROWS = 1024;
/** Training asks the network too, which few rows make quick. */
const TRAINING_ROWS = 96;

export const compareSecondOpinion: Comparison = async (fields, results, controlFor) => {
  configure({ weights: fields.get('weights') as File });
  const table = waves({ rows: ROWS, series: Number(fields.get('series')) });
  const options = { horizon: 24, pretrained: 'chronos-2', training: { steps: 20 } } as const;
  const model = await fit(firstRows(table, TRAINING_ROWS), { ...options, ...controlFor('cpu') });

  let onCpu: Float64Array | undefined;
  for (const device of ['cpu', 'webgpu'] as const) {
    const [sampling, row] = [{ ...controlFor(device), samples: 20 }, results.insertRow()];
    row.insertCell().textContent = device;
    // One row fewer, since the network's latest answers are remembered.
    await timeInto(row, () => model.forecast(firstRows(table, ROWS - 1), sampling));
    const { paths } = await timeInto(row, () => model.forecast(table, sampling));
    const others = (onCpu ??= paths);
    const difference = paths.reduce((most, value, at) => Math.max(most, Math.abs(value / others[at]! - 1)), 0);
    row.insertCell().textContent = difference.toExponential(1);
  }
};
