// What a saved file of version 1 holds. It is written out apart from the store's types, so that the compiler
// objects when those drift from it. Such a change needs a new version, and a migration from this one.
import * as v from 'valibot';

const LAST_DATE = 8.64e15;

const [text, number, flag] = [v.string(), v.number(), v.boolean()];
const names = v.array(text);
const within = (least: number, most: number) => v.pipe(number, v.minValue(least), v.maxValue(most));
const time = within(-LAST_DATE, LAST_DATE);
const month = v.pipe(within(1, 12), v.integer());
const positive = v.pipe(number, v.integer(), v.minValue(1));
const way = v.picklist(['sum', 'mean', 'first', 'last', 'min', 'max']);
const some = <Entries extends v.ObjectEntries>(entries: Entries) => v.partial(v.object(entries));

/** The package checks these when it is given them. */
const packageOptions = v.looseObject({});

const column = v.object({
  name: text,
  /** Null where there is no value. */
  values: v.array(v.nullable(number)),
  ...some({ keys: v.record(text, text), measure: text, unit: text, aggregate: way, additive: flag, totalOf: names })
    .entries,
});

const table = v.pipe(
  v.object({
    time: v.pipe(v.array(time), v.nonEmpty()),
    columns: v.pipe(v.array(column), v.nonEmpty()),
    frequency: text,
    timeZone: v.optional(text),
    fiscalYearStart: v.optional(month),
    notes: v.array(v.object({ code: text, message: text })),
    guesses: v.array(
      v.object({
        option: v.picklist([
          'absent',
          'aggregate',
          'totals',
          'measures',
          'fiscalYearStart',
          'fiscalYearNamedBy',
          'decimal',
        ]),
        question: text,
        series: names,
        answers: v.array(v.object({ label: text, chosen: flag, options: packageOptions })),
      }),
    ),
    source: v.object({
      sheets: names,
      headers: names,
      valueColumns: names,
      categories: v.array(v.object({ name: text, count: number })),
      aggregate: v.record(text, way),
    }),
  }),
  v.check(({ time, columns }) => columns.every(({ values }) => values.length === time.length)),
);

const assumption = v.object({
  rule: v.picklist(['unchanged', 'last', 'season', 'usual', 'percent', 'value', 'cells']),
  amount: v.optional(number),
  cells: v.optional(v.array(v.tuple([time, number]))),
});

const choices = some({
  read: packageOptions,
  suggested: packageOptions,
  timeZone: text,
  writtenInUtc: flag,
  roles: v.array(v.tuple([text, v.picklist(['target', 'covariate', 'ignored'])])),
  horizon: v.object({
    amount: positive,
    unit: v.picklist(['step', 'hour', 'day', 'week', 'month', 'year']),
    frequency: text,
  }),
  holidays: text,
  ownDays: v.array(v.object({ name: text, first: time, last: time })),
  assumptions: v.array(v.tuple([text, assumption])),
  secondOpinion: flag,
  advanced: packageOptions,
});

const period = v.picklist(['P1D', 'P1W', 'P1M', 'P3M', 'P1Y']);

const questions = some({
  subject: text,
  groupBy: text,
  ownTotal: names,
  period,
  fiscalYearStart: month,
  overrides: v.array(
    v.object({
      id: text,
      subject: text,
      parts: v.pipe(names, v.nonEmpty()),
      frequency: period,
      start: time,
      label: text,
      value: number,
    }),
  ),
  side: v.picklist(['above', 'below']),
  threshold: number,
  when: v.picklist(['ever', 'last', 'sum', 'mean']),
  serviceLevel: within(0, 1),
  leadTime: positive,
  alarmLevel: within(0, 1),
  alarmDuration: positive,
  alarmsFrom: time,
});

export const VERSION_1 = v.object({
  version: v.literal(1),
  name: text,
  table,
  choices,
  questions,
  /** The bytes of `Model.save`, in base64. */
  model: v.pipe(text, v.regex(/^[A-Za-z\d+/=]+$/)),
  /** As `Forecast.toJSON` gives it. */
  forecast: v.unknown(),
});
