// The saved forecast, which docs/forecast-format.md describes. Every later release must read version 1.
import { messageOf, ScoreGradError } from '../error.js';
import { checkTimeZone } from '../options/calendar.js';
import { check, isRecord, listOf, number, object, oneOf, recordOf, text, whole } from '../options/checks.js';
import { defined, type PathData } from './data.js';
import { ARRAYS, checksum, fromBase64, narrowed, type NumberType, sortedJson, toBase64 } from './encoding.js';

const FORMAT = 'scoregrad-forecast';
const VERSION = 1;
/** In base64, this is nearly the longest string that V8 can hold. */
const MOST_BYTES = 380_000_000;
const LAST_DATE = 8.64e15;

const names = listOf(text);
const checkColumn = object(
  {
    name: text,
    keys: recordOf(text),
    measure: text,
    unit: text,
    aggregate: oneOf('sum', 'mean', 'first', 'last', 'min', 'max'),
    additive: check('true or false', (value) => typeof value === 'boolean'),
    totalOf: names,
    summands: names,
  },
  ['name'],
);
const FIELDS = {
  time: listOf(number('a time', (time) => Math.abs(time) < LAST_DATE)),
  frequency: text,
  resampledFrom: text,
  timeZone: checkTimeZone,
  fiscalYearStart: whole(1, 12),
  columns: listOf(checkColumn),
  totals: names,
  samples: whole(1, Number.MAX_SAFE_INTEGER),
  device: oneOf('cpu', 'webgpu'),
  notes: listOf(object({ code: text, message: text, series: names }, ['code', 'message'])),
  type: oneOf(...(Object.keys(ARRAYS) as NumberType[])),
};
const checkFields = object(FIELDS, ['time', 'frequency', 'columns', 'totals', 'samples', 'device', 'notes', 'type']);

/** Databases reorder an object's fields, so the checksum takes them sorted. */
function checksumOf(fields: object, bytes: Uint8Array): number {
  return checksum(new TextEncoder().encode(sortedJson(fields)), bytes);
}

export function savePaths(data: PathData): object {
  const { frequency, resampledFrom, timeZone, fiscalYearStart, columns, totals, samples, device } = data;
  const { type, bytes } = narrowed(data.paths);
  if (bytes.length > MOST_BYTES)
    throw new ScoreGradError('too-large', `${data.paths.length} values are too many for JSON. Draw fewer samples.`);
  const time = [...data.time];
  const notes = data.notes.map(({ code, message, series }) => ({ code, message, series }));
  const fields = checkFields(
    { time, frequency, resampledFrom, timeZone, fiscalYearStart, columns, totals, samples, device, notes, type },
    'forecast',
  );
  return { format: FORMAT, version: VERSION, ...fields, paths: toBase64(bytes), checksum: checksumOf(fields, bytes) };
}

function readVersion1(saved: Record<string, unknown>): PathData {
  const fields = checkFields(Object.fromEntries(Object.keys(FIELDS).map((field) => [field, saved[field]])), '');
  const bytes = fromBase64(text(saved.paths, 'paths'));
  if (saved.checksum !== checksumOf(fields, bytes))
    throw new Error('Its checksum does not match, so it was cut short or altered.');

  const { type, time, ...rest } = fields;
  const series = fields.columns.map(({ name }) => name);
  const known = new Set(series);
  const totalsAndParts = [...fields.totals, ...fields.columns.flatMap(({ totalOf = [] }) => totalOf)];
  const paths = new Float64Array(new ARRAYS[type](bytes.buffer));
  if (series.length === 0 || known.size < series.length || !totalsAndParts.every((name) => known.has(name)))
    throw new Error('Its series do not agree.');
  if (paths.length !== fields.samples * time.length * series.length)
    throw new Error('Its paths have the wrong length.');
  return defined({ ...rest, time: Float64Array.from(time), series, paths });
}

export function restorePaths(json: unknown): PathData {
  const damaged = (cause: unknown) =>
    new ScoreGradError('invalid-forecast', `The saved forecast is damaged. ${messageOf(cause)}`, { cause });
  const foreign = () => new ScoreGradError('invalid-forecast', 'This is not a saved ScoreGrad forecast.');
  let saved = json;
  try {
    if (typeof json === 'string') saved = JSON.parse(json.replace(/^\uFEFF/, ''));
  } catch {
    throw (json as string).includes(FORMAT) ? damaged('It is not whole JSON.') : foreign();
  }
  if (!isRecord(saved) || saved.format !== FORMAT) throw foreign();
  const { version } = saved;
  if (typeof version === 'number' && version > VERSION) {
    const message = `This forecast was saved in format version ${version}, but this release reads versions up to ${VERSION}. Update scoregrad-wasm to open it.`;
    throw new ScoreGradError('newer-forecast', message);
  }
  try {
    whole(1, VERSION)(version, 'version');
    return readVersion1(saved);
  } catch (cause) {
    throw damaged(cause);
  }
}
