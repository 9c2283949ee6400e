// How a model was trained, and which of a newer table's columns it should take in.
import { ScoreGradError } from './error.js';
import { type CheckedFit, checkFit, enginePart, trainingPart } from './options/schema.js';
import { finite, isRecord, listOf, object, text } from './options/checks.js';
import { defined, quoted } from './paths/data.js';
import { sortedJson } from './paths/encoding.js';
import { spacingError, spacingOf } from './paths/times.js';
import { matcher, type PackedTable } from './table.js';
import type { Column, ModelInfo, Note } from './types.js';

/** What `ModelInfo` does not say. The engine saves it as text, and never reads it. Models before format 3 have none. */
export interface Recipe {
  options: Partial<CheckedFit>;
  /** The table's columns that `targets` passed over. */
  leftOut: string[];
  /** The time of the last training row. */
  lastTime?: number;
}

const hasValues = ({ values }: PackedTable['columns'][number]) => values.some((value) => !Number.isNaN(value));

/** The other training options are recorded. */
const KNOWN_FROM_INFO = ['horizon', 'targets', 'covariates', 'holidays', 'timeZone', 'preset', 'sde', 'encoder'];

export function writeRecipe({ time, columns }: PackedTable, checked: CheckedFit): string {
  const { targets, covariates = [] } = checked;
  const isUsed = targets ? matcher(columns, [...targets, ...covariates]) : () => true;
  const options = Object.entries(enginePart({ seed: 0, ...trainingPart(checked) }));
  return sortedJson({
    options: Object.fromEntries(options.filter(([name]) => !KNOWN_FROM_INFO.includes(name))),
    leftOut: columns.flatMap((column) => (isUsed(column.name) || !hasValues(column) ? [] : column.name)),
    lastTime: time.at(-1),
  } satisfies Recipe);
}

export function readRecipe(saved: string): Recipe {
  const options = (given: unknown): Recipe['options'] => checkFit({ ...(isRecord(given) && given), horizon: 1 });
  try {
    return object({ options, leftOut: listOf(text), lastTime: finite }, ['options', 'leftOut'])(JSON.parse(saved), '');
  } catch (cause) {
    throw new ScoreGradError('invalid-model', 'The saved model is damaged: its training settings cannot be read.', {
      cause,
    });
  }
}

/** `price` for `tea / price`. */
const endingOf = (name: string) => (name.includes(' / ') ? name.slice(name.lastIndexOf(' / ') + 3) : undefined);

/** The table's covariates: the model's own, and the like ones of new items. */
export function covariatesIn({ columns }: PackedTable, info: ModelInfo): string[] {
  const [series, present] = [new Set(info.series), new Set(columns.map(({ name }) => name))];
  const seriesEndings = new Set(info.series.map(endingOf));
  const endings = new Set(info.covariates.map(endingOf).filter((ending) => ending && !seriesEndings.has(ending)));
  const like = [...present].filter((name) => endings.has(endingOf(name)) && !series.has(name));
  // An item takes its own covariates with it when it goes. The engine refuses any other that is missing.
  const offered = new Set(like.map(endingOf));
  return [
    ...new Set([...info.covariates.filter((name) => present.has(name) || !offered.has(endingOf(name))), ...like]),
  ];
}

/** The columns that the model has never met, but for those of a kind that it does not forecast, such as items' costs. */
function newSeries(
  { columns }: PackedTable,
  info: ModelInfo,
  recipe: Recipe | undefined,
  covariates: string[],
): string[] {
  const [series, leftOut, isCovariate] = [new Set(info.series), new Set(recipe?.leftOut), matcher(columns, covariates)];
  const kindOf = ({ name, keys, measure }: Column) => (keys && measure) ?? endingOf(name);
  const kindsOf = (names: Set<string>) => new Set(columns.filter(({ name }) => names.has(name)).map(kindOf));
  const [wanted, unwanted] = [kindsOf(series), kindsOf(leftOut)];
  const isWanted = (column: Column) => {
    const kind = kindOf(column);
    return (
      kind === undefined ||
      wanted.size === 0 ||
      wanted.has(kind) ||
      !(unwanted.has(kind) || (column.keys && column.measure))
    );
  };
  return columns
    .filter(({ name }) => !series.has(name) && !leftOut.has(name) && !isCovariate(name))
    .filter((column) => isWanted(column) && hasValues(column))
    .map(({ name }) => name);
}

export function unknownColumnNotes(table: PackedTable, info: ModelInfo, recipe: Recipe | undefined): Note[] {
  const series = newSeries(table, info, recipe, covariatesIn(table, info));
  const message = `The model was not trained on ${quoted(series)}, so the forecast and its totals leave that out. Update the model to take it in.`;
  return series.length > 0 ? [{ code: 'unknown-columns', message, series }] : [];
}

/** The options that train the same kind of model on a newer table. */
export function updateOptions(
  table: PackedTable,
  info: ModelInfo,
  recipe: Recipe | undefined,
  changes: Partial<CheckedFit>,
): CheckedFit {
  const spacing = spacingOf(table.time, info.frequency);
  if (spacing && changes.horizon === undefined) throw spacingError(spacing, 'table', 'model', info.frequency);
  const { timeZone, holidays, preset, sde, encoder, horizon } = info;
  const saved: CheckedFit = {
    ...(recipe?.options ?? { seasons: info.seasons }),
    timeZone,
    holidays,
    preset,
    sde,
    encoder,
    horizon,
  };
  // These mean something only with the setting that they were chosen for.
  if (spacing) delete saved.seasons;
  if ((changes.preset ?? preset) !== preset) delete saved.encoder;
  if ((changes.sde ?? sde) !== sde) delete saved.noiseRange;

  const covariates = changes.covariates ?? covariatesIn(table, info);
  const isCovariate = matcher(table.columns, covariates);
  const wanted = new Set([
    ...info.series,
    ...newSeries(table, info, recipe, [...covariatesIn(table, info), ...covariates]),
  ]);
  const targets = table.columns.flatMap(({ name }) => (wanted.has(name) && !isCovariate(name) ? name : []));
  return { ...defined(saved), covariates, targets, ...changes };
}

export function updateNotes(before: ModelInfo, after: ModelInfo): Note[] {
  const lacking = (from: ModelInfo, other: ModelInfo) => {
    const known = new Set(other.series);
    return from.series.filter((name) => !known.has(name));
  };
  const [added, dropped] = [lacking(after, before), lacking(before, after)];
  return [
    { code: 'series-added', message: `New in this model: ${quoted(added)}.`, series: added },
    { code: 'series-dropped', message: `No longer forecast: ${quoted(dropped)}.`, series: dropped },
  ].filter(({ series }) => series.length > 0);
}
