// Reads a source as the page wants it: with the reader's own guess applied, and knowing what its times are.
import { type ParsedTable, type ReadOptions, readTable, ScoreGradError } from 'scoregrad-wasm';
import { hasTimesOfDay } from '../words.js';
import type { Source } from './samples.js';

const MOST_BYTES_READ_TWICE = 20 * 2 ** 20;

async function readOrGuess(contents: Source['contents'], options: ReadOptions) {
  try {
    return { table: await readTable(contents, options), suggestion: undefined };
  } catch (error) {
    if (!(error instanceof ScoreGradError) || !error.suggestion) throw error;
    const { suggestion } = error;
    const table = await readTable(contents, suggestion).catch(() => Promise.reject(error));
    return { table, suggestion };
  }
}

/** The reader notes offsets, but not a plain `Z` or epoch times. Those show by staying put when a zone is set. */
async function hasExactTimes(contents: Source['contents'], options: ReadOptions, table: ParsedTable) {
  if (table.notes.some(({ code }) => code === 'time-zone')) return true;
  const size = typeof contents === 'string' ? contents.length : contents.size;
  if (!hasTimesOfDay(table) || size > MOST_BYTES_READ_TWICE) return false;
  const moved = await readTable(contents, { ...options, timeZone: 'Asia/Tokyo' }).catch(() => undefined);
  return moved?.time[0] === table.time[0];
}

/** `isExact` says that the times are moments and not clock readings. It is worked out only while no zone is set. */
export async function readSource(contents: Source['contents'], options: ReadOptions) {
  const { table, suggestion } = await readOrGuess(contents, options);
  const isExact = !options.timeZone && (await hasExactTimes(contents, suggestion ?? options, table));
  return { table, suggestion, isExact };
}
