// Fetches the weights into the store, going on from whatever it holds already.
import { ScoreGradError } from '../error.js';
import { storageFailure, unavailable, wrongSize } from './faults.js';
import { expected } from './published.js';
import type { Store } from './store.js';

/** What a closed tab or a killed process can lose. */
export const PIECE_BYTES = 8 << 20;
/** Requests in a row that may bring nothing new. */
const MOST_VAIN_TRIES = 3;
const PAUSE_MILLISECONDS = 500;
const STALL_MILLISECONDS = 60_000;
const REPORT_MILLISECONDS = 100;

export interface Transfer {
  url: URL;
  store: Store;
  signal: AbortSignal;
  onBytes: (done: number) => void;
}

const nameOf = ({ origin, pathname }: URL) => origin + pathname;

/** Gathers chunks into one buffer, and writes it whenever it is full. */
function pieceWriter(store: Store, start: number) {
  const piece = new Uint8Array(PIECE_BYTES);
  let [written, filled] = [start, 0];
  async function flush(): Promise<void> {
    const bytes = piece.subarray(0, filled);
    filled = 0;
    if (bytes.length === 0) return;
    await store.write(written, bytes).catch((cause: unknown) => Promise.reject(storageFailure(store, cause)));
    written += bytes.length;
  }
  return {
    flush,
    received: () => written + filled,
    async add(chunk: Uint8Array): Promise<void> {
      while (chunk.length > 0) {
        const part = chunk.subarray(0, PIECE_BYTES - filled);
        piece.set(part, filled);
        filled += part.length;
        chunk = chunk.subarray(part.length);
        if (filled === PIECE_BYTES) await flush();
      }
    },
  };
}

/** One request. A `ScoreGradError` from it is final, and any other error is worth another try. */
async function fetchRest({ url, store, signal, onBytes }: Transfer, stored: number): Promise<void> {
  const [{ size }, own] = [expected(), new AbortController()];
  const stop = () => own.abort(signal.reason);
  const watchForStall = () => setTimeout(() => own.abort(new Error('it stopped answering')), STALL_MILLISECONDS);
  let [stall, reported] = [watchForStall(), 0];
  signal.addEventListener('abort', stop);
  try {
    const headers = stored > 0 ? { range: `bytes=${stored}-` } : undefined;
    const options = { headers, cache: 'no-store', credentials: 'omit', referrerPolicy: 'no-referrer' } as const;
    const response = await fetch(url, { ...options, signal: own.signal });
    if (response.status === 416) throw wrongSize(nameOf(url), stored);
    if (response.status >= 500) throw new Error(`HTTP ${response.status}`);
    if (!response.ok || !response.body) throw unavailable(nameOf(url), `HTTP ${response.status}`, stored);
    // A server may ignore the range, and send it all again.
    const [writer, reader] = [pieceWriter(store, response.status === 206 ? stored : 0), response.body.getReader()];
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) {
        clearTimeout(stall);
        if (writer.received() + next.value.length > size) throw wrongSize(nameOf(url), Infinity);
        await writer.add(next.value);
        stall = watchForStall();
        if (performance.now() - reported < REPORT_MILLISECONDS) continue;
        reported = performance.now();
        onBytes(writer.received());
      }
    } finally {
      await writer.flush();
    }
    if (writer.received() === size) return;
    // Without a stated length, a broken connection looks like the file's end.
    throw response.headers.has('content-length')
      ? wrongSize(nameOf(url), writer.received())
      : new Error('it ended early');
  } finally {
    clearTimeout(stall);
    signal.removeEventListener('abort', stop);
    own.abort();
  }
}

/** Node's `fetch` keeps the telling part of its errors in their cause. */
const rootOf = (error: unknown): unknown =>
  error instanceof TypeError && error.cause instanceof Error && error.cause.message ? error.cause : error;

export async function download(transfer: Transfer, stored: number): Promise<void> {
  const { url, store, signal, onBytes } = transfer;
  for (let vainTries = 0; ;) {
    onBytes(stored);
    signal.throwIfAborted();
    try {
      await fetchRest(transfer, stored);
      return onBytes(expected().size);
    } catch (error) {
      signal.throwIfAborted();
      // The start of another file would spoil the next download.
      if (error instanceof ScoreGradError && error.code === 'invalid-weights') await store.clear();
      if (error instanceof ScoreGradError) throw error;
      const before = stored;
      stored = (await store.open()).size;
      if (stored === expected().size) return onBytes(stored);
      vainTries = stored > before ? 0 : vainTries + 1;
      if (vainTries === MOST_VAIN_TRIES) throw unavailable(nameOf(url), rootOf(error), stored);
      await new Promise((resolve) => setTimeout(resolve, vainTries * PAUSE_MILLISECONDS));
    }
  }
}
