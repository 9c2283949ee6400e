// The files that a command reads and writes.
import { access, constants, readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import {
  type Forecast,
  type NamedDay,
  type ParsedTable,
  type ReadOptions,
  readTable,
  restoreForecast,
  ScoreGradError,
} from 'scoregrad-wasm';
import { messageOf } from '../error.js';
import { asFlags } from './flags.js';
import { dateOf } from './values.js';

export function readBytes(path: string): Promise<Uint8Array> {
  // Some failures, such as reading a folder, do not carry the path.
  return (path === '-' ? buffer(process.stdin) : readFile(path)).catch((error: Error) =>
    Promise.reject(Object.assign(error, { path })),
  );
}

/** A mistyped folder should not cost a whole training run. */
export const checkWritable = (path: string) => access(dirname(path), constants.W_OK);

export async function readMainTable(path: string, options: ReadOptions): Promise<ParsedTable> {
  try {
    return await readTable(await readBytes(path), options);
  } catch (error) {
    if (!(error instanceof ScoreGradError) || !error.suggestion) throw error;
    const advice = `To read it in the likeliest way, use these flags:\n  ${asFlags(error.suggestion)}`;
    throw new Error(`${error.message}\n${advice}`, { cause: error });
  }
}

export async function readForecast(path: string): Promise<Forecast> {
  const text = new TextDecoder().decode(await readBytes(path));
  try {
    return restoreForecast(text);
  } catch (error) {
    const advice = text.includes('scoregrad-forecast') ? '' : ' --save-forecast writes one.';
    throw new Error(`${path}: ${messageOf(error)}${advice}`, { cause: error });
  }
}

/** A file of future values is written like the main one, but has columns and rows of its own. */
export async function readSecondTable(path: string, options: ReadOptions): Promise<ParsedTable> {
  const { aggregate } = options;
  try {
    return await readTable(await readBytes(path), {
      ...options,
      sheet: undefined,
      headerRow: undefined,
      layout: undefined,
      idColumns: undefined,
      valueColumns: undefined,
      countColumn: undefined,
      totals: undefined,
      measures: undefined,
      aggregate: typeof aggregate === 'string' ? aggregate : undefined,
    });
  } catch (error) {
    throw error instanceof ScoreGradError ? new Error(`${path}: ${error.message}`, { cause: error }) : error;
  }
}

/** Lines of `2024-11-29,Black Friday`, under an optional header. */
export async function readNamedDays(path: string): Promise<NamedDay[]> {
  const lines = new TextDecoder().decode(await readBytes(path)).split(/\r\n?|\n/);
  const days = lines.flatMap((line, index) => {
    if (/^[\s,;]*$/.test(line) || (index === 0 && !/\d/.test(line))) return [];
    const [, day = '', name = ''] = /^\s*"?([\d-]+)"?\s*[,;\t]\s*(\S.*?)\s*$/.exec(line) ?? [];
    if (Number.isNaN(dateOf(day)))
      throw new Error(`${path}: line ${index + 1} must be a date and a name, such as 2024-11-29,Black Friday.`);
    return { time: dateOf(day), name: /^"(.+)"$/.exec(name)?.[1]?.replaceAll('""', '"') ?? name };
  });
  if (days.length === 0) throw new Error(`${path} lists no days.`);
  return days;
}
