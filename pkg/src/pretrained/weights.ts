// Lends the weights to one call. Nothing is opened or fetched unless its engine asks for them.
import type { Lender } from '../client/engine-worker.js';
import { ScoreGradError } from '../error.js';
import type { Settings } from '../settings.js';
import type { Progress } from '../types.js';
import { download, PIECE_BYTES } from './download.js';
import { storageFailure, unavailable, wrongSize } from './faults.js';
import { expected } from './published.js';
import { type Source, sourceOf, weightsStore } from './source.js';
import { type Bytes, bytesOf, type Store } from './store.js';

type Report = (progress: Progress) => void;

const nameOf = (source: Source, store: Store) => (source instanceof URL ? store.place : source.name);

async function open(source: Source, store: Store, signal: AbortSignal, report: Report): Promise<Bytes> {
  const { size: total } = expected();
  const stored = () => store.open().catch((cause: unknown) => Promise.reject(storageFailure(store, cause)));
  if (source instanceof URL) {
    const [{ size }, onBytes] = [await stored(), (done: number) => report({ stage: 'download', done, total })];
    if (size < total) await download({ url: source, store, signal, onBytes }, size);
  }
  const bytes = await (source instanceof URL ? stored() : source.open());
  if (bytes.size !== total) throw wrongSize(nameOf(source, store), bytes.size);
  return bytes;
}

/** Copies a file whose hash has been checked. The job has no need of the copy, so a full disk does not fail it. */
async function keep(blob: Blob, store: Store): Promise<void> {
  try {
    for (let offset = (await store.open()).size; offset < blob.size; offset += PIECE_BYTES)
      await store.write(offset, await bytesOf(blob).read(offset, PIECE_BYTES));
  } catch {
    // `pretrainedCost` will say that they are still to be fetched.
  }
}

export async function withWeights<T>(settings: Settings, call: (lender: Lender) => Promise<T>): Promise<T> {
  const [identity, source, store, ended] = [expected(), sourceOf(settings), weightsStore(), new AbortController()];
  let opened: Promise<Bytes> | undefined;

  async function read(offset: number, length: number, report: Report) {
    try {
      const bytes = await (await (opened ??= open(source, store, ended.signal, report))).read(offset, length);
      if (bytes.length < length) throw wrongSize(nameOf(source, store), offset + bytes.length);
      report({ stage: 'load-weights', done: offset + length, total: identity.size });
      return bytes;
    } catch (cause) {
      throw cause instanceof ScoreGradError ? cause : unavailable(nameOf(source, store), cause);
    }
  }

  try {
    const result = await call({ identity, read });
    if (opened && !(source instanceof URL) && source.blob) await keep(source.blob, store);
    return result;
  } catch (error) {
    const isStoreSpoilt = source instanceof URL && error instanceof ScoreGradError && error.code === 'invalid-weights';
    if (!isStoreSpoilt) throw error;
    await store.clear().catch((cause: unknown) => Promise.reject(storageFailure(store, cause)));
    const message = `${error.message} Nothing of it is kept, so the next try starts afresh.`;
    throw new ScoreGradError(error.code, message, { cause: error });
  } finally {
    ended.abort();
  }
}
