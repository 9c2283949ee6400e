// The questions that a forecast's sample paths can answer.
import { object, text } from './options/checks.js';
import { adjustPaths } from './paths/adjust.js';
import { cellOf, checkLevel, columnOf, quantileOf, select, selectionOf, totalOver } from './paths/cells.js';
import { comparePaths } from './paths/compare.js';
import { firstTime } from './paths/crossing.js';
import type { PathData } from './paths/data.js';
import { groupPaths, sumPaths } from './paths/group.js';
import { csvOf, rowsOf } from './paths/rows.js';
import { restorePaths, savePaths } from './paths/saved.js';
import { scorePaths } from './paths/score.js';
import { resamplePaths } from './resample/index.js';
import type { Forecast } from './types.js';

export function createForecast(data: PathData): Forecast {
  const { time, frequency, timeZone, fiscalYearStart, series, columns, totals, samples, paths, device, notes } = data;
  const checkSelection = object(selectionOf(data));
  return {
    ...{ time, frequency, timeZone, fiscalYearStart, series, columns, totals, samples, paths, device, notes },

    quantile(q, name) {
      const [level, column] = [checkLevel(q, 'q'), columnOf(data, text(name, 'series'))];
      return time.map((_, step) => quantileOf(cellOf(data, step, column).sort(), level));
    },
    total: (part) => totalOver(data, select(data, checkSelection(part, ''))),
    probability: (question) => firstTime(data, question).probability,
    firstTime: (question) => firstTime(data, question),

    sum: (names, name = 'Total') =>
      createForecast(sumPaths(data, checkSelection({ series: names }, '').series, text(name, 'name'))),
    groupBy: (keys) => createForecast(groupPaths(data, keys)),
    resample: (period, options) => createForecast(resamplePaths(data, period, options)),
    adjust: (change) => createForecast(adjustPaths(data, change)),

    score: (actuals) => scorePaths(data, actuals),
    compare: (earlier, options) => comparePaths(data, earlier, options),

    toRows: (options) => rowsOf(data, options),
    toCsv: (options) => csvOf(data, options),
    toJSON: () => savePaths(data),
  };
}

/** Reads what `JSON.stringify(forecast)` wrote, as text or parsed. */
export function restoreForecast(json: unknown): Forecast {
  return createForecast(restorePaths(json));
}
