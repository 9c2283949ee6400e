// What the flags make of a forecast: an override, groups and periods, and then its summary, paths or crossings.
import { writeFile } from 'node:fs/promises';
import type { Forecast, ResampleOptions, Table, Threshold } from 'scoregrad-wasm';
import type { WorkbookOptions } from 'scoregrad-wasm/excel';
import { timeWriter } from '../csv.js';
import { checkKeys } from '../paths/group.js';
import { checkQuantiles, labelsOf, levelsOf } from '../paths/rows.js';
import { checkAggregate } from '../resample/aggregates.js';
import { periodFor } from '../resample/periods.js';
import { type Call, csvIn, jsonTime, type Output } from './context.js';
import { type Span, stepsDuring } from './during.js';
import { checkWritable } from './files.js';
import type { Given } from './flags.js';
import { UsageError } from './values.js';

interface Flags {
  adjustTotal?: number;
  adjustFactor?: number;
  adjustSeries?: string[];
  adjustDuring?: Span;
  saveForecast?: string;
  groupBy?: string[];
  resample?: string;
  resampleBy?: ResampleOptions['aggregate'];
  fiscalYearStart?: number;
  quantiles?: number[];
  keys?: boolean;
  paths?: boolean;
  above?: number;
  below?: number;
  cumulative?: boolean;
  series?: string[];
  during?: Span;
  excel?: string;
}

export function viewFlags({ override, grouping, periods, view, workbook, reading }: Given): Flags {
  return {
    ...override,
    ...grouping,
    ...periods,
    ...view,
    ...workbook,
    fiscalYearStart: reading.fiscalYearStart as number | undefined,
  };
}

const count = (...values: unknown[]) => values.filter((value) => value !== undefined).length;

/** Whatever can be refused is refused before the training. `source` is the table or the saved forecast. */
export async function checkView(flags: Flags, source: Pick<Forecast, 'frequency' | 'columns'>): Promise<void> {
  const { adjustTotal, adjustFactor, above, below, resample, resampleBy, excel } = flags;
  const faults: [boolean, string][] = [
    [count(resampleBy) > count(resample, excel), '--resample-by needs --resample or --excel.'],
    [count(adjustTotal, adjustFactor) > 1, 'Give --adjust-total or --adjust-factor, not both.'],
    [
      count(flags.adjustSeries, flags.adjustDuring) > 0 && count(adjustTotal, adjustFactor) === 0,
      '--adjust-series and --adjust-during need --adjust-total or --adjust-factor.',
    ],
    [count(above, below, flags.paths) > 1, 'Give only one of --above, --below and --paths.'],
    [
      count(flags.series, flags.during, flags.cumulative) > 0 && count(above, below) === 0,
      '--series, --during and --cumulative need --above or --below.',
    ],
    [count(flags.paths) > 0 && count(flags.quantiles, flags.keys) > 0, '--paths has no --quantiles or --keys.'],
    [(adjustFactor ?? 0) < 0, '--adjust-factor must be 0 or more.'],
  ];
  for (const [found, message] of faults) if (found) throw new UsageError(message);
  if (resampleBy !== undefined) checkAggregate(resampleBy, 'resampleBy');
  if (resample !== undefined) periodFor(source.frequency, resample, 'resample');
  checkQuantiles(flags.quantiles ?? [], 'quantiles');
  checkKeys(source.columns, flags.groupBy ?? [], 'groupBy');
  for (const path of [flags.saveForecast, excel]) if (path !== undefined) await checkWritable(path);
}

/** The forecast as it is issued: overridden, and saved before any grouping, so that the file can answer later questions. */
export async function issue(forecast: Forecast, flags: Flags): Promise<Forecast> {
  const { adjustTotal: total, adjustFactor: factor, adjustSeries: series, adjustDuring: span } = flags;
  const change = total !== undefined ? { total } : factor !== undefined ? { factor } : undefined;
  // A total for a whole month must not land on a part of it.
  const steps = span && stepsDuring(forecast, span, { whole: total !== undefined });
  const issued = change ? forecast.adjust({ ...change, series, steps }) : forecast;
  if (flags.saveForecast !== undefined) await writeFile(flags.saveForecast, JSON.stringify(issued));
  return issued;
}

export function regroup(forecast: Forecast, flags: Flags, history: Table | undefined): Forecast {
  const { groupBy, resample, resampleBy: aggregate, fiscalYearStart } = flags;
  const grouped = groupBy ? forecast.groupBy(groupBy) : forecast;
  return resample === undefined ? grouped : grouped.resample(resample, { history, aggregate, fiscalYearStart });
}

function summaryOutput(result: Forecast, { quantiles, keys, paths }: Flags): Output {
  const { time, series, samples, frequency, timeZone } = result;
  const at = (sample: number, step: number) => (sample * time.length + step) * series.length;
  const eachPath = <T>(of: (sample: number) => T) => Array.from({ length: samples }, (_, sample) => of(sample));
  const figures = (name: string, column: number): object =>
    paths
      ? { paths: eachPath((sample) => Array.from(time, (_, step) => result.paths[at(sample, step) + column])) }
      : Object.fromEntries([...levelsOf(quantiles)].map(([label, q]) => [label, [...result.quantile(q, name)]]));
  return {
    csv() {
      if (!paths) return result.toCsv({ quantiles, keys });
      const times = Array.from(time, timeWriter(time, frequency, timeZone));
      const rows = eachPath((sample) =>
        times.map((moment, step) => [
          sample + 1,
          moment,
          ...result.paths.subarray(at(sample, step), at(sample, step + 1)),
        ]),
      );
      return csvIn(timeZone, ['path', 'time', ...series], rows.flat());
    },
    json: () => ({
      frequency,
      timeZone,
      samples,
      time: Array.from(time, jsonTime(frequency)),
      series: result.columns.map((own, column) => ({
        name: own.name,
        ...(keys && { keys: own.keys ?? {}, measure: own.measure }),
        ...figures(own.name, column),
      })),
    }),
  };
}

/** For each series, or for the sum of `--series`: the chance of crossing, and the quantiles of the first time. */
function crossingOutput(result: Forecast, threshold: Threshold, flags: Flags): Output {
  const subject = flags.series ? result.sum(flags.series, flags.series.join(' + ')) : result;
  const { time, frequency, timeZone } = subject;
  const steps = flags.during && stepsDuring(subject, flags.during, { whole: flags.cumulative ?? false });
  const levels = levelsOf(flags.quantiles);
  const answers = subject.columns.map(({ name, keys }) => {
    const first = subject.firstTime({ ...threshold, series: [name], steps, cumulative: flags.cumulative });
    return { name, keys, probability: first.probability, times: [...levels.values()].map((q) => first.quantile(q)) };
  });
  return {
    csv() {
      const [write, figures] = [timeWriter(time, frequency, timeZone), ['probability', ...levels.keys()]];
      const { fields, values } = labelsOf(flags.keys ? subject : { columns: [] }, ['series', ...figures]);
      const rows = answers.map(({ name, probability, times }, column) => [
        name,
        ...(values[column] ?? []),
        probability,
        ...times.map((moment) => (moment === null ? '' : write(moment))),
      ]);
      return csvIn(timeZone, ['series', ...fields, ...figures], rows);
    },
    json: () => ({
      series: answers.map(({ name, keys, probability, times }) => ({
        name,
        ...(flags.keys && { keys: keys ?? {} }),
        probability,
        ...Object.fromEntries(
          [...levels.keys()].map((label, place) => [
            label,
            times[place] === null ? null : jsonTime(frequency)(times[place]!),
          ]),
        ),
      })),
    }),
  };
}

/** `advice` says how to reach the end of a period. */
export function viewOf(
  forecast: Forecast,
  history: Table | undefined,
  { given, reporter }: Call,
  advice: string,
): Output {
  const flags = viewFlags(given);
  const result = regroup(forecast, flags, history);
  reporter.tell(result.notes);
  if (result.time.length === 0) throw new Error(`The forecast does not reach the end of any whole period. ${advice}`);
  const { above, below } = flags;
  const threshold = above !== undefined ? { above } : below !== undefined ? { below } : undefined;
  return threshold ? crossingOutput(result, threshold, flags) : summaryOutput(result, flags);
}

export async function writeWorkbook(
  path: string,
  flags: Flags,
  parts: Pick<WorkbookOptions, 'forecast' | 'history' | 'backtest'>,
) {
  const { toWorkbook } = await import('scoregrad-wasm/excel');
  const { resample, resampleBy, groupBy, fiscalYearStart } = flags;
  const [periods, groups] = [resample === undefined ? undefined : [resample], groupBy?.length ? [groupBy] : undefined];
  // With --group-by, the names in --resample-by are those of groups. Each group's members combine as it does.
  const members = (name: string) =>
    (groupBy && parts.forecast.groupBy(groupBy).columns.find((group) => group.name === name)?.summands) ?? [name];
  const aggregate =
    typeof resampleBy === 'object'
      ? Object.fromEntries(
          Object.entries(resampleBy).flatMap(([name, way]) => members(name).map((member) => [member, way])),
        )
      : resampleBy;
  await writeFile(path, await toWorkbook({ ...parts, periods, groups, aggregate, fiscalYearStart }));
}
