// The arithmetic on a large forecast's paths, against one pass that sorts each cell.
import { forecast, restoreForecast } from 'scoregrad-wasm';
import { waves } from '../tests/support/tables.mjs';
import { race } from './timing.js';

const [SERIES, STEPS, PATHS, ROWS] = [2000, 30, 100, 60];
const DAY = 86_400_000;

export async function planning(rounds: number): Promise<void> {
  const { columns } = waves({ rows: ROWS + STEPS, series: SERIES });
  const firstDays = (rows: number) => ({
    time: Array.from({ length: rows }, (_, row) => Date.UTC(2024, 0, 3) + row * DAY),
    columns: columns.map(({ name, values }, column) => ({
      name,
      values: values.slice(0, rows),
      keys: { store: String(column % 50), item: String(Math.floor(column / 50)) },
    })),
  });
  const [history, actuals] = [firstDays(ROWS), firstDays(ROWS + STEPS)];
  const result = await forecast(history, { horizon: STEPS, samples: PATHS, training: { steps: 1 } });
  const saved = JSON.stringify(result);

  function sortCells(): void {
    const copy = result.paths.slice();
    for (let start = 0; start < copy.length; start += PATHS) copy.subarray(start, start + PATHS).sort();
  }
  const calls = {
    groupBy: () => result.groupBy(['store']),
    resample: () => result.resample('P1M', { history }),
    firstTime: () => result.firstTime({ above: Number.MAX_VALUE }),
    adjust: () => result.adjust({ total: 1e6 }),
    toRows: () => result.toRows(),
    score: () => result.score(actuals),
    compare: () => result.compare(result, { groupBy: ['store'] }),
    toJSON: () => JSON.stringify(result),
    restoreForecast: () => restoreForecast(saved),
  };
  for (const [name, call] of Object.entries(calls))
    await race(`${SERIES} series × ${STEPS} steps × ${PATHS} paths`, rounds, { [name]: call, 'a sort': sortCells });
}
