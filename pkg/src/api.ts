// The calls that train or load a model. Each copies its arguments before it first waits.
import { runBacktest } from './client/backtest.js';
import { onDevice, requireGpu } from './client/device.js';
import { poolFor } from './client/pool.js';
import { teamForTraining } from './client/team.js';
import { consultation, workOf } from './client/work.js';
import { withCalendar } from './holidays/engine-options.js';
import { loadPretrained } from './load-pretrained.js';
import { backtestOf, createModel, forecastWith, train, trainedFrom } from './model.js';
import { bytes } from './options/checks.js';
import { checkAnomalies, checkBacktest, checkControl, checkFit, samplingPart, trainingPart } from './options/schema.js';
import { settings } from './settings.js';
import { alarmRows, backtestRows, checkAnomaliesSize, checkBacktestSize, checkJobSize } from './size.js';
import { packTable } from './table.js';
import type {
  AlarmOptions,
  Anomalies,
  Backtest,
  BacktestOptions,
  Control,
  FitOptions,
  Forecast,
  Model,
  PretrainedCost,
  SampleOptions,
  Table,
} from './types.js';

/** Trains a model on the whole table. */
export async function fit(table: Table, options: FitOptions): Promise<Model> {
  const [packed, checked] = [packTable(table), checkFit(options)];
  if (checked.samples !== undefined) checkJobSize(packed, checked);
  const { trained, notes } = await train(packed, checked);
  return createModel(trained, notes, checked.device);
}

/** Trains on the table and forecasts the steps after it. The notes include those from training. */
export async function forecast(table: Table, options: FitOptions & SampleOptions): Promise<Forecast> {
  const [packed, checked] = [packTable(table), checkFit(options)];
  checkJobSize(packed, checked);
  const sampling = samplingPart(checked);
  const { trained, notes } = await train(packed, checked, sampling);
  const result = await forecastWith(trained, packed, sampling);
  result.notes.unshift(...notes.filter(({ message }) => !result.notes.some((note) => note.message === message)));
  return result;
}

/** The times that `forecast` would give with these options, without training. `future` and `given` need them. */
export async function futureTimes(table: Table, options: FitOptions): Promise<Float64Array> {
  const [packed, checked] = [packTable(table), checkFit(options)];
  return withCalendar(trainingPart(checked), packed, (engine) =>
    poolFor('cpu').run('futureTimes', [packed, engine], { signal: checked.signal }),
  );
}

/** What `pretrained` would add to `forecast` with these options: the download and the time. It fetches no weights. */
export async function pretrainedCost(table: Table, options: FitOptions): Promise<PretrainedCost> {
  const [job, current] = [
    consultation({ ...checkFit(options), pretrained: 'chronos-2' }, packTable(table))!,
    settings(),
  ];
  return (await loadPretrained()).costOf(job, current);
}

/** Reads what `Model.save` wrote. */
export async function loadModel(saved: Uint8Array | ArrayBuffer, options?: Control): Promise<Model> {
  const [own, { device, signal }] = [bytes(saved, 'bytes'), checkControl(options)];
  if (device === 'webgpu') await requireGpu(signal);
  const info = await poolFor('cpu').run('inspectModel', [own], { signal });
  return createModel(trainedFrom(own, info), [], device);
}

/** Trains once on the rows before the last `windows` horizons, then forecasts and scores each of them. */
export async function backtest(table: Table, options: BacktestOptions): Promise<Backtest> {
  const [packed, checked] = [packTable(table), checkBacktest(options)];
  checkBacktestSize(packed, checked);
  const [rows, samplers] = [backtestRows(packed, checked), 1 + (checked.compare?.length ?? 0)];
  const result = await withCalendar(checked, packed, (engine) =>
    onDevice(checked, consultation(checked, packed, rows) ?? workOf(packed, checked, rows * samplers), (device) =>
      runBacktest(device, packed, engine, checked),
    ),
  );
  return backtestOf(result, packed);
}

/** Finds alarms in the rows from `from` on, with a model that is trained on the rows before it. */
export async function detectAnomalies(
  table: Table,
  options: FitOptions & Omit<SampleOptions, 'future' | 'forecastCovariates' | 'given'> & AlarmOptions,
): Promise<Anomalies> {
  const [packed, checked] = [packTable(table), checkAnomalies(options)];
  checkAnomaliesSize(packed, checked);
  const rows = alarmRows(packed, checked);
  return withCalendar(checked, packed, (engine) =>
    onDevice(checked, consultation(checked, packed, rows) ?? workOf(packed, checked, rows), (device) =>
      poolFor(device, checked).runTogether(
        teamForTraining(packed, checked),
        'detectAnomalies',
        [undefined, packed, engine],
        checked,
      ),
    ),
  );
}
