// The `forecast` command.
import { writeFile } from 'node:fs/promises';
import {
  backtest,
  fit,
  type Forecast,
  type ReadOptions,
  type ResampleOptions,
  ScoreGradError,
  type Table,
} from 'scoregrad-wasm';
import { levelsOf } from '../paths/rows.js';
import { checkAggregate } from '../resample/aggregates.js';
import { periodFor } from '../resample/periods.js';
import { DEFAULT_SAMPLES } from '../size.js';
import { type Context, jsonTime, type Output, splitTable } from './context.js';
import { checkWritable, readSecondTable } from './files.js';
import { UsageError } from './values.js';

interface Flags {
  saveModel?: string;
  future?: string;
  given?: string;
  resample?: string;
  resampleBy?: ResampleOptions['aggregate'];
  excel?: string;
  excelWindows?: number;
}

/** Whatever can be refused is refused before the training. */
async function checkFlags({ saveModel, excel, excelWindows, resample, resampleBy }: Flags, frequency: string) {
  if (resampleBy !== undefined && resample === undefined && excel === undefined)
    throw new UsageError('--resample-by needs --resample or --excel.');
  if (excelWindows !== undefined && (excel === undefined || !Number.isInteger(excelWindows) || excelWindows < 0))
    throw new UsageError('--excel-windows needs --excel, and a whole number from 0.');
  if (resampleBy !== undefined) checkAggregate(resampleBy, 'resampleBy');
  if (resample !== undefined) periodFor(frequency, resample, 'resample');
  for (const path of [saveModel, excel]) if (path !== undefined) await checkWritable(path);
}

/** The forecast is worth having without scores, so a backtest that is refused only leaves a note. */
async function scoresFor({ training, saved, tell }: Context, history: Table, windows: number | undefined) {
  if (saved || windows === 0) return undefined;
  try {
    return await backtest(history, { ...training, windows });
  } catch (error) {
    if (!(error instanceof ScoreGradError)) throw error;
    tell([{ code: 'no-backtest', message: `The workbook has no backtest. ${error.message}` }]);
    return undefined;
  }
}

function outputOf(result: Forecast): Output {
  const summarise = (name: string) =>
    Object.fromEntries([...levelsOf()].map(([label, q]) => [label, [...result.quantile(q, name)]]));
  return {
    csv: () => result.toCsv(),
    json: () => ({
      frequency: result.frequency,
      timeZone: result.timeZone,
      samples: result.samples,
      time: Array.from(result.time, jsonTime(result.frequency)),
      series: result.series.map((name) => ({ name, ...summarise(name) })),
    }),
  };
}

export async function runForecast(context: Context): Promise<Output> {
  const { table, reading, training, sampling, saved, tell } = context;
  const flags: Flags = context.given.forecast;
  await checkFlags(flags, table.frequency);

  async function readSecond(path: string | undefined, options?: ReadOptions) {
    if (path === undefined) return undefined;
    const second = await readSecondTable(path, { ...reading, frequency: table.frequency, ...options });
    tell(second.notes.map((note) => ({ ...note, message: `${path}: ${note.message}` })));
    return second;
  }
  const planned = await readSecond(flags.future);
  // A step without a row is left free, whatever such a step means in the history.
  const given = await readSecond(flags.given, { absent: 'missing' });

  // With `samples`, `fit` refuses a forecast that would be too large.
  const options = { samples: DEFAULT_SAMPLES, ...training };
  const model = saved ?? (await fit(splitTable(context).history, options));
  tell(model.notes);
  if (flags.saveModel !== undefined) await writeFile(flags.saveModel, await model.save());

  const { history, future } = splitTable(context, model);
  const forecast = await model.forecast(history, { ...sampling, future: planned ?? future, given });
  const { resample, resampleBy: aggregate, excel } = flags;
  const result = resample === undefined ? forecast : forecast.resample(resample, { history, aggregate });
  tell(result.notes);
  if (result.time.length === 0)
    throw new Error('The forecast does not reach the end of any whole period. Use a longer --horizon.');

  if (excel !== undefined) {
    const { toWorkbook } = await import('scoregrad-wasm/excel');
    const scores = await scoresFor(context, history, flags.excelWindows);
    // The workbook lists the forecast's notes, and its reader should see those from reading and training too.
    forecast.notes.unshift(...table.notes, ...model.notes);
    const periods = resample === undefined ? undefined : [resample];
    await writeFile(excel, await toWorkbook({ forecast, history, backtest: scores, periods, aggregate }));
  }
  return outputOf(result);
}
