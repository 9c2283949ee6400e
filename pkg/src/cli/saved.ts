// The commands that work on a saved forecast, and need no model.
import type { Change } from 'scoregrad-wasm';
import { toCsv } from '../csv.js';
import { labelsOf } from '../paths/rows.js';
import { spanOf } from '../paths/times.js';
import { type Call, jsonTime, type Output, readContextTable } from './context.js';
import { readForecast } from './files.js';
import { MEASURES, scoreRows } from './scores.js';
import { checkView, issue, regroup, viewFlags, viewOf, writeWorkbook } from './views.js';

export async function runShow(call: Call): Promise<Output> {
  const [saved, flags] = [await readForecast(call.files[0]!), viewFlags(call.given)];
  await checkView(flags, saved);
  const path = call.given.show.history as string | undefined;
  const history = path === undefined ? undefined : (await readContextTable(path, call, saved.timeZone)).table;
  const forecast = await issue(saved, flags);
  const output = viewOf(
    forecast,
    history,
    call,
    history ? 'Make one with a longer horizon.' : 'With --history, a period that has begun counts too.',
  );
  if (flags.excel !== undefined) await writeWorkbook(flags.excel, flags, { forecast, history });
  return output;
}

export async function runScore(call: Call): Promise<Output> {
  const [saved, flags] = [await readForecast(call.files[0]!), viewFlags(call.given)];
  await checkView(flags, saved);
  const { table } = await readContextTable(call.files[1]!, call, saved.timeZone);
  const subject = regroup(saved, flags, table);
  call.reporter.tell(subject.notes.slice(saved.notes.length));
  const { time, notes, ...scores } = subject.score(table);
  const message = `Scored ${time.length} of ${subject.time.length} steps: ${spanOf({ ...subject, time })}.`;
  call.reporter.tell([{ code: 'scored-steps', message }, ...notes]);
  const measures = [...MEASURES, 'bias'] as const;
  return {
    csv: () => toCsv([['series', ...measures], ...scoreRows(scores, measures)]),
    json: () => ({ time: Array.from(time, jsonTime(subject.frequency)), ...scores }),
  };
}

export async function runCompare({ files, given, reporter }: Call): Promise<Output> {
  const [earlier, later] = [await readForecast(files[0]!), await readForecast(files[1]!)];
  const { time, total, groups, series } = later.compare(earlier, { groupBy: viewFlags(given).groupBy });
  reporter.tell([
    { code: 'compared-steps', message: `The forecasts share ${time.length} steps: ${spanOf({ ...later, time })}.` },
  ]);
  const figures = ['before', 'after', 'change', 'relative'] as const;
  const at = (level: string, changes: Change[]) => changes.map((change) => ({ ...change, level }));
  return {
    csv() {
      const columns = [...at('total', [total]), ...at('group', groups), ...at('series', series)];
      const { fields, values } = labelsOf({ columns }, ['level', 'series', ...figures]);
      const rows = columns.map((row, place) => [
        row.level,
        row.name,
        ...values[place]!,
        ...figures.map((figure) => row[figure] ?? NaN),
      ]);
      return toCsv([['level', 'series', ...fields, ...figures], ...rows]);
    },
    json: () => ({ time: Array.from(time, jsonTime(later.frequency)), total, groups, series }),
  };
}
