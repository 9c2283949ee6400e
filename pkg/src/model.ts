// A trained model, and the training that makes one.
import { type Scored, scoreWindows } from './client/backtest.js';
import { onDevice } from './client/device.js';
import { poolFor } from './client/pool.js';
import { samplePaths, type Trained } from './client/sample.js';
import { teamForTraining } from './client/team.js';
import { consultation, samplingWork, workOf } from './client/work.js';
import { ScoreGradError } from './error.js';
import { createForecast } from './forecast.js';
import { withCalendar } from './holidays/engine-options.js';
import {
  type CheckedFit,
  type CheckedSample,
  checkModelAnomalies,
  checkModelBacktest,
  checkSample,
  checkTrace,
  checkUpdate,
  enginePart,
  trainingPart,
} from './options/schema.js';
import { defined, withAccounts } from './paths/data.js';
import { withBias } from './paths/score.js';
import { spacingError, spacingOf } from './paths/times.js';
import type { SavedInfo } from './protocol.js';
import { readRecipe, type Recipe, unknownColumnNotes, updateNotes, updateOptions, writeRecipe } from './recipe.js';
import { alarmRows, backtestRows, checkBacktestSize, checkJobSize } from './size.js';
import { type PackedTable, packTable } from './table.js';
import type { Backtest, Control, Device, Forecast, Model, Note } from './types.js';

type Saved = Trained & { recipe?: Recipe };

export function trainedFrom(bytes: Uint8Array, { recipe, ...info }: SavedInfo): Saved {
  return { bytes, info, recipe: recipe === undefined ? undefined : readRecipe(recipe) };
}

export async function train(
  table: PackedTable,
  options: CheckedFit,
  sampling?: CheckedSample,
): Promise<{ trained: Saved; notes: Note[] }> {
  const recipe = writeRecipe(table, options);
  // The engine refuses the faults of a forecast that is to follow, before it trains.
  const upcoming = sampling && { options: enginePart(sampling), future: sampling.future };
  const { model, info, notes } = await withCalendar(trainingPart(options), table, (engine) =>
    onDevice(options, consultation(options, table) ?? workOf(table, options), (device) =>
      poolFor(device, options).runTogether(
        teamForTraining(table, options),
        'fit',
        [table, { ...engine, recipe, upcoming }],
        options,
      ),
    ),
  );
  return { trained: trainedFrom(model, { ...info, recipe }), notes };
}

export async function forecastWith(trained: Saved, history: PackedTable, options: CheckedSample): Promise<Forecast> {
  const { info, recipe } = trained;
  const work = consultation(info, history) ?? samplingWork(info, info.horizon, options);
  const sampled = await onDevice(options, work, (device) => samplePaths(device, trained, history, options));
  sampled.notes.push(...unknownColumnNotes(history, info, recipe));
  return createForecast(withAccounts(sampled, sampled.device, history, info.relations));
}

export function backtestOf({ relations, ...scored }: Scored & { device: Device }, table: PackedTable): Backtest {
  const windows = scored.windows.map((paths) => withAccounts(paths, scored.device, table, relations));
  return { ...scored, ...withBias(scored, windows, table), windows: windows.map(createForecast) };
}

async function backtestWith(
  { bytes, info, recipe }: Saved,
  table: PackedTable,
  options: ReturnType<typeof checkModelBacktest>,
) {
  const { horizon, series: targets, covariates, holidays, timeZone, frequency, seasons } = info;
  const spacing = spacingOf(table.time, frequency);
  if (spacing) throw spacingError(spacing, 'table', 'model', frequency);
  const lastTrained = recipe?.lastTime;
  const unseen = Math.floor(table.time.filter((time) => time > (lastTrained ?? Infinity)).length / horizon);
  const windows = options.windows ?? (Math.min(unseen, 5) || backtestRows(table, { horizon }) / horizon);
  const job = defined({ ...options, horizon, targets, covariates, holidays, timeZone, windows });
  checkBacktestSize(table, job);

  const season = seasons[0] !== undefined && seasons[0] + 2 <= table.time.length - windows * horizon ? seasons[0] : 1;
  const trained = { model: bytes, info, notes: unknownColumnNotes(table, info, recipe), windows, season, compared: [] };
  const scored = await withCalendar(job, table, (engine) =>
    onDevice(
      options,
      consultation(info, table, windows * horizon) ?? samplingWork(info, windows * horizon, options),
      (device) => scoreWindows(device, trained, table, engine, options),
    ),
  );
  if (scored.windows[0]!.time[0]! <= (lastTrained ?? Infinity)) {
    const was = lastTrained === undefined ? 'may have been' : 'was';
    const message = `The model ${was} trained on some of the rows that are scored, so the scores may flatter it.`;
    scored.notes.push({ code: 'trained-on-windows', message });
  }
  return backtestOf(scored, table);
}

/** A model is its saved bytes, so no worker has to stay alive for it. `device` is its calls' default. */
export function createModel(trained: Saved | undefined, notes: Note[], device: Control['device']): Model {
  function use(): Saved {
    if (!trained) throw new ScoreGradError('disposed', 'This model has been disposed. Fit or load it again.');
    return trained;
  }

  return {
    info: structuredClone(use().info),
    notes,

    async forecast(history, options) {
      return forecastWith(use(), packTable(history, 'history'), { device, ...checkSample(options) });
    },

    async update(table, options) {
      const [{ info, recipe }, packed] = [use(), packTable(table)];
      const checked = { device, ...updateOptions(packed, info, recipe, checkUpdate(options)) };
      if (checked.samples !== undefined) checkJobSize(packed, checked);
      const next = await train(packed, checked);
      return createModel(next.trained, [...updateNotes(info, next.trained.info), ...next.notes], checked.device);
    },

    async backtest(table, options) {
      return backtestWith(use(), packTable(table), { device, ...checkModelBacktest(options) });
    },

    async detectAnomalies(table, options) {
      const [model, packed, checked] = [use(), packTable(table), { device, ...checkModelAnomalies(options) }];
      const rows = alarmRows(packed, checked, model.info.horizon);
      const work = consultation(model.info, packed, rows) ?? samplingWork(model.info, rows, checked);
      return onDevice(checked, work, (chosen) =>
        poolFor(chosen, model.info).run('detectAnomalies', [model.bytes, packed, enginePart(checked)], checked),
      );
    },

    async explain(history, options) {
      const [model, packed, checked] = [use(), packTable(history, 'history'), { device, ...checkSample(options) }];
      const work = consultation(model.info, packed) ?? samplingWork(model.info, model.info.horizon, checked);
      const { time, series } = await onDevice(checked, work, (chosen) =>
        poolFor(chosen, model.info).run('explain', [model.bytes, packed, checked.future, enginePart(checked)], checked),
      );
      return {
        time: Float64Array.from(time),
        series: series.map(({ name, parts }) => ({
          name,
          parts: parts.map((part) => ({ name: part.name, values: Float64Array.from(part.values) })),
        })),
      };
    },

    async trace(history, options) {
      const [model, packed, { series, ...checked }] = [use(), packTable(history, 'history'), checkTrace(options)];
      const moves = await poolFor('cpu', model.info).run(
        'trace',
        [model.bytes, packed, checked.future, series, enginePart(checked)],
        checked,
      );
      return { series, moves };
    },

    save: () => new Promise((resolve) => resolve(use().bytes.slice())),

    dispose() {
      trained = undefined;
    },
  };
}
