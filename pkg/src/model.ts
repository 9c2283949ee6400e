import { onDevice } from './client/device.js';
import { poolFor } from './client/pool.js';
import { samplePaths, type Trained } from './client/sample.js';
import { samplingWork } from './client/work.js';
import { ScoreGradError } from './error.js';
import { createForecast } from './forecast.js';
import { type CheckedSample, checkModelAnomalies, checkSample, checkTrace, enginePart } from './options/schema.js';
import { alarmRows } from './size.js';
import { type PackedTable, packTable } from './table.js';
import type { Control, Forecast, Model, Note } from './types.js';

export async function forecastWith(trained: Trained, history: PackedTable, options: CheckedSample): Promise<Forecast> {
  const work = samplingWork(trained.info, trained.info.horizon, options);
  const sampled = await onDevice(options, work, (device) => samplePaths(device, trained, history, options));
  return createForecast(sampled, sampled.device);
}

/** A model is its saved bytes, so no worker has to stay alive for it. `device` is its calls' default. */
export function createModel(trained: Trained | undefined, notes: Note[], device: Control['device']): Model {
  function use(): Trained {
    if (!trained) throw new ScoreGradError('disposed', 'This model has been disposed. Fit or load it again.');
    return trained;
  }

  return {
    info: structuredClone(use().info),
    notes,

    async forecast(history, options) {
      return forecastWith(use(), packTable(history, 'history'), { device, ...checkSample(options) });
    },

    async detectAnomalies(table, options) {
      const [model, packed, checked] = [use(), packTable(table), { device, ...checkModelAnomalies(options) }];
      const work = samplingWork(model.info, alarmRows(packed, checked, model.info.horizon), checked);
      return onDevice(checked, work, (chosen) =>
        poolFor(chosen).run('detectAnomalies', [model.bytes, packed, enginePart(checked)], checked),
      );
    },

    async explain(history, options) {
      const [model, packed, checked] = [use(), packTable(history, 'history'), { device, ...checkSample(options) }];
      const work = samplingWork(model.info, model.info.horizon, checked);
      const { time, series } = await onDevice(checked, work, (chosen) =>
        poolFor(chosen).run('explain', [model.bytes, packed, checked.future, enginePart(checked)], checked),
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
      const moves = await poolFor('cpu').run(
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
