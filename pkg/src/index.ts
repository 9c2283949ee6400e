export { backtest, detectAnomalies, fit, forecast, loadModel } from './api.js';
export { toCsv } from './csv.js';
export { ScoreGradError } from './error.js';
export { readTable } from './read.js';
export { type Configuration, configure } from './settings.js';
export { splitFuture } from './table.js';
export type * from './read-types.js';
export type * from './types.js';
