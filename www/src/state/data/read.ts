// Reads a source as the page wants it: with the reader's own suggestion applied, and on the right clock.
import { type ParsedTable, type ReadOptions, readTable, ScoreGradError } from 'scoregrad-wasm';
import { skipsAny } from '../../dates.js';
import { hasTimesOfDay } from '../../words.js';
import { rememberLast } from '../core/same.js';
import type { Choices, Source } from '../inputs.js';

const MOST_BYTES_READ_TWICE = 20 * 2 ** 20;

export interface Reading {
  source: Source;
  table: ParsedTable;
  /** All that the table was read with, but for the zone. */
  options: ReadOptions;
  /** Whether the file has moments, clock readings that need a zone to become moments, or neither. */
  times: 'exact' | 'clock' | 'dates';
  isWrittenInUtc: boolean;
}

export const isTable = (contents: Source['contents']): contents is ParsedTable =>
  typeof contents === 'object' && 'columns' in contents;

async function readOrGuess(contents: File | string, options: ReadOptions) {
  try {
    return { table: await readTable(contents, options), options };
  } catch (error) {
    if (!(error instanceof ScoreGradError) || !error.suggestion) throw error;
    const table = await readTable(contents, error.suggestion).catch(() => Promise.reject(error));
    return { table, options: error.suggestion };
  }
}

/** The reader notes offsets, but not a plain `Z` or epoch times. Those show by staying put when a zone is set. */
async function kindOfTimes(contents: File | string, options: ReadOptions, table: ParsedTable) {
  if (table.notes.some(({ code }) => code === 'time-zone')) return 'exact';
  if (!hasTimesOfDay(table)) return 'dates';
  if ((typeof contents === 'string' ? contents.length : contents.size) > MOST_BYTES_READ_TWICE) return 'clock';
  const moved = await readTable(contents, { ...options, timeZone: 'Asia/Tokyo' }).catch(() => undefined);
  return moved?.time[0] === table.time[0] ? 'exact' : 'clock';
}

const filledTimes = ({ time, columns }: ParsedTable) =>
  Array.from(time).filter((_, row) => columns.some(({ values }) => !Number.isNaN(values[row])));

const lastWithoutZone = rememberLast<Pick<Reading, 'table' | 'options' | 'times'>>();

type Request = { source: Source; options: ReadOptions } & Pick<Choices, 'timeZone' | 'writtenInUtc'>;

export async function readSource({ source, options: asked, timeZone, writtenInUtc }: Request): Promise<Reading> {
  const { contents, unit } = source;
  if (isTable(contents)) return { source, table: contents, options: asked, times: 'dates', isWrittenInUtc: false };
  const plain = await lastWithoutZone([contents, asked], async () => {
    const { table, options } = await readOrGuess(contents, asked);
    return { table, options, times: await kindOfTimes(contents, options, table) };
  });
  const isWrittenInUtc =
    timeZone !== undefined && plain.times === 'clock' && (writtenInUtc ?? skipsAny(timeZone, filledTimes(plain.table)));
  const isMoved = timeZone !== undefined && plain.times !== 'dates' && !isWrittenInUtc;
  const table = isMoved ? await readTable(contents, { ...plain.options, timeZone }) : plain.table;
  const columns = unit ? table.columns.map((column) => ({ ...column, unit })) : table.columns;
  return {
    ...plain,
    source,
    isWrittenInUtc,
    table: { ...table, columns, timeZone: hasTimesOfDay(table) ? timeZone : undefined },
  };
}
