// The page's saved file: one gzipped JSON object. It is stored data, so every later release must open each version.
import { loadModel, type Forecast, type Model, type ParsedTable, restoreForecast } from 'scoregrad-wasm';
import type { Choices, Questions } from '../inputs.js';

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

type Numbers = (number | null)[];

interface Written extends Omit<Saved, 'table' | 'model' | 'forecast'> {
  format: string;
  version: number;
  table: Omit<ParsedTable, 'time' | 'columns'> & {
    time: Numbers;
    columns: (Omit<ParsedTable['columns'][number], 'values'> & { values: Numbers })[];
  };
  /** The bytes of `Model.save`, in base64. */
  model: string;
  forecast: unknown;
}

const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
const fromBase64 = (text: string) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

/** JSON writes NaN as null. */
const fromNumbers = (values: Numbers) => Float64Array.from(values, (value) => value ?? NaN);

export async function writeSaved({ table, model, forecast, ...settings }: Saved): Promise<Blob> {
  const columns = table.columns.map((column) => ({ ...column, values: [...column.values] }));
  const written: Written = {
    format: FORMAT,
    version: VERSION,
    ...settings,
    table: { ...table, time: [...table.time], columns },
    model: toBase64(await model.save()),
    forecast: forecast.toJSON(),
  };
  return new Response(new Blob([JSON.stringify(written)]).stream().pipeThrough(new CompressionStream('gzip'))).blob();
}

/** The gzip checksum shows damage anywhere in the file. */
async function unpack(file: Blob): Promise<Written> {
  const unpacked = new Response(file.stream().pipeThrough(new DecompressionStream('gzip')));
  const written = (await unpacked.json().catch(() => undefined)) as Written | undefined;
  if (written?.format !== FORMAT) throw new Error(DAMAGED);
  if (written.version > VERSION)
    throw new Error('It was saved by a newer version of this page. Reload the page to update it.');
  const { version, name, table, choices, questions, model } = written;
  const isWhole = version >= 1 && typeof name === 'string' && typeof model === 'string' && choices && questions;
  if (!isWhole || !Array.isArray(table?.time) || !Array.isArray(table.columns)) throw new Error(DAMAGED);
  return written;
}

export async function readSaved(file: Blob): Promise<Saved> {
  const { name, table, choices, questions, model, forecast } = await unpack(file);
  const columns = table.columns.map((column) => ({ ...column, values: fromNumbers(column.values) }));
  return {
    name,
    table: { ...table, time: fromNumbers(table.time), columns },
    choices,
    questions,
    forecast: restoreForecast(forecast),
    model: await loadModel(fromBase64(model)),
  };
}
