// A bundle of its own, which readTable loads when it meets a Parquet file. It throws only plain errors.
import { gunzipSync } from 'fflate';
import { decompress } from 'fzstd';
import { type Compressors, parquetMetadata, parquetRead, parquetSchema, type SchemaElement } from 'hyparquet';
import type { ColumnType } from './read-rows.js';

/** Snappy, the usual one, is built in. */
const compressors: Compressors = {
  GZIP: (bytes, size) => gunzipSync(bytes, { out: new Uint8Array(size) }),
  ZSTD: (bytes, size) => decompress(bytes, new Uint8Array(size)),
};

const PER_SECOND = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

function typeOf({ type, logical_type: logical, converted_type: converted }: SchemaElement): ColumnType {
  if (logical?.type === 'TIMESTAMP') return { time: logical.isAdjustedToUTC ? 'instant' : 'local' };
  if (logical?.type === 'TIME') return { perSecond: PER_SECOND[logical.unit] };
  return converted === 'DATE' || logical?.type === 'DATE' || type === 'INT96' ? { time: 'local' } : {};
}

/** The size comes first, so that a small file that unpacks to a huge table can be refused. */
export function openParquet(file: ArrayBuffer) {
  const metadata = parquetMetadata(file);
  const columns = parquetSchema(metadata).children.map(({ element }) => element);
  return {
    names: columns.map(({ name }) => name),
    types: columns.map(typeOf),
    cells: Number(metadata.num_rows) * columns.length,
    async read(): Promise<unknown[][]> {
      let rows: unknown[][] = [];
      await parquetRead({ file, metadata, compressors, onComplete: (all) => (rows = all) });
      return rows;
    },
  };
}
