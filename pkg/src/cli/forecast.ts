// The `forecast` command.
import { writeFile } from 'node:fs/promises';
import { backtest, fit, type Model, type ReadOptions, ScoreGradError, type Table } from 'scoregrad-wasm';
import { covariatesIn } from '../recipe.js';
import { DEFAULT_SAMPLES } from '../size.js';
import { type Context, type Output, rolesOf, splitTable } from './context.js';
import { checkWritable, readSecondTable } from './files.js';
import { UsageError } from './values.js';
import { checkView, issue, viewFlags, viewOf, writeWorkbook } from './views.js';

interface Flags {
  update?: boolean;
  saveModel?: string;
  future?: string;
  forecastCovariates?: boolean;
  given?: string;
  excelWindows?: number;
}

async function checkFlags({ saveModel, excelWindows }: Flags, excel: string | undefined) {
  if (excelWindows !== undefined && (excel === undefined || !Number.isInteger(excelWindows) || excelWindows < 0))
    throw new UsageError('--excel-windows needs --excel, and a whole number from 0.');
  if (saveModel !== undefined) await checkWritable(saveModel);
}

async function modelFor(context: Context, { update }: Flags): Promise<Model> {
  const { table, training, saved } = context;
  // With `samples`, training refuses a forecast that would be too large.
  const options = { samples: DEFAULT_SAMPLES, ...training };
  if (!saved) return fit(splitTable(context).whole, options);
  if (!update) return saved;
  const present = new Set(table.columns.map(({ name }) => name));
  const kept = saved.info.series.filter((name) => present.has(name));
  const { covariates = covariatesIn(table, saved.info), targets = kept.length > 0 ? kept : undefined } = training;
  return saved.update(splitTable(context, { targets, covariates }).whole, options);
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

export async function runForecast(context: Context): Promise<Output> {
  const { table, reading, sampling, saved, tell } = context;
  const flags: Flags = context.given.forecast;
  const view = viewFlags(context.given);
  await checkFlags(flags, view.excel);
  await checkView(view, table);

  async function readSecond(path: string | undefined, options?: ReadOptions) {
    if (path === undefined) return undefined;
    const second = await readSecondTable(path, { ...reading, frequency: table.frequency, ...options });
    tell(second.notes.map((note) => ({ ...note, message: `${path}: ${note.message}` })));
    return second;
  }
  const planned = await readSecond(flags.future);
  // A step without a row is left free, whatever such a step means in the history.
  const given = await readSecond(flags.given, { absent: 'missing' });

  const model = await modelFor(context, flags);
  tell(model.notes);
  if (flags.saveModel !== undefined) await writeFile(flags.saveModel, await model.save());

  const { history, future, whole } = splitTable(context, rolesOf(model));
  const { forecastCovariates } = flags;
  const drawn = await model.forecast(whole, { ...sampling, future: planned ?? future, forecastCovariates, given });
  // A workbook and a saved forecast list the forecast's notes, and their readers should see those from reading and training too.
  drawn.notes.unshift(...table.notes, ...model.notes);
  const forecast = await issue(drawn, view);
  const output = viewOf(
    forecast,
    history,
    context,
    `Use a longer --horizon${model === saved ? ', with --update to retrain the saved model' : ''}.`,
  );

  if (view.excel !== undefined)
    await writeWorkbook(view.excel, view, {
      forecast,
      history,
      backtest: await scoresFor(context, history, flags.excelWindows),
    });
  return output;
}
