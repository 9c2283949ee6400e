// The page's saved file: one gzipped JSON object. It is stored data, so every later release must open each version.
import { loadModel, type Forecast, type Model, type ParsedTable, restoreForecast } from 'scoregrad-wasm';
import { is, literal, number, object } from 'valibot';
import type { Choices, Questions } from '../inputs.js';
import { VERSION_1 } from './version1.js';

export const SAVED_ENDING = '.scoregrad';

const FORMAT = 'scoregrad-page';
const VERSION = 1;
const DAMAGED = 'It is damaged, or was not saved by this page.';

export interface Saved {
  /** The source's. */
  name: string;
  table: ParsedTable;
  choices: Partial<Choices>;
  questions: Partial<Questions>;
  model: Model;
  /** As the model made it, before the overrides among the questions. */
  forecast: Forecast;
}

const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
const fromBase64 = (text: string) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

/** A refused entry is left out, and a missing value in a list becomes null. */
const storable = (_: string, value: unknown) =>
  value instanceof Float64Array ? [...value] : Number.isNaN(value) ? undefined : value;

export async function writeSaved({ model, ...rest }: Saved): Promise<Blob> {
  const written = { format: FORMAT, version: VERSION, ...rest, model: toBase64(await model.save()) };
  const text = new Blob([JSON.stringify(written, storable)]);
  return new Response(text.stream().pipeThrough(new CompressionStream('gzip'))).blob();
}

/** The gzip checksum shows damage anywhere in the file. */
async function unpack(file: Blob) {
  const unpacked = new Response(file.stream().pipeThrough(new DecompressionStream('gzip')));
  const written: unknown = await unpacked.json().catch(() => undefined);
  if (!is(object({ format: literal(FORMAT), version: number() }), written)) throw new Error(DAMAGED);
  if (written.version > VERSION)
    throw new Error(
      `It was saved by a newer release of this page, in version ${written.version} of the file, and this one reads up to version ${VERSION}. Update the page to open it.`,
    );
  if (!is(VERSION_1, written)) throw new Error(DAMAGED);
  return written;
}

export async function readSaved(file: Blob): Promise<Saved> {
  const { name, table, choices, questions, model, forecast } = await unpack(file);
  const columns = table.columns.map((column) => ({
    ...column,
    values: Float64Array.from(column.values, (value) => value ?? NaN),
  }));
  const saved = {
    name,
    table: { ...table, time: Float64Array.from(table.time), columns },
    choices,
    questions,
    forecast: restoreForecast(forecast),
    model: await loadModel(fromBase64(model)),
  };
  const known = new Set(columns.map((column) => column.name));
  if (!saved.forecast.series.every((series) => known.has(series))) throw new Error(DAMAGED);
  return saved;
}
