// IndexedDB, which unlike the Cache API also serves insecure origins and pages on disk.
import { bytesOf, type Storage } from './store.js';
import { fileIn } from './published.js';

const DATABASE = 'scoregrad-weights';
const PIECES = 'pieces';

interface Piece {
  sha256: string;
  offset: number;
  blob: Blob;
}

/** Settles when the transaction does, since a full disk shows only then. */
function transact<T>(mode: IDBTransactionMode, ask: (pieces: IDBObjectStore) => IDBRequest<T>): Promise<T> {
  const opened = new Promise<IDBDatabase>((resolve, reject) => {
    const opening = indexedDB.open(DATABASE, 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore(PIECES, { keyPath: ['sha256', 'offset'] });
    opening.onsuccess = () => resolve(opening.result);
    opening.onerror = () => reject(opening.error!);
  });
  return opened.then((database) =>
    new Promise<T>((resolve, reject) => {
      const transaction = database.transaction(PIECES, mode);
      const request = ask(transaction.objectStore(PIECES));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error ?? new Error('the browser gave up'));
    }).finally(() => database.close()),
  );
}

/** Pieces from two tabs may overlap. */
const joined = (pieces: Piece[]): Blob =>
  pieces.reduce(
    (whole, { offset, blob }) => (offset <= whole.size ? new Blob([whole, blob.slice(whole.size - offset)]) : whole),
    new Blob(),
  );

export const storage: Storage = {
  keepsBlobs: true,

  locate: (setting) => fileIn(new URL(setting, typeof document === 'undefined' ? location.href : document.baseURI)),

  storeFor(sha256) {
    const all = () => IDBKeyRange.bound([sha256, 0], [sha256, Infinity]);
    return {
      place: "this browser's storage",
      open: async () =>
        bytesOf(joined(await transact('readonly', (pieces) => pieces.getAll(all()) as IDBRequest<Piece[]>))),
      async write(offset, bytes) {
        const blob = new Blob([bytes]);
        await transact('readwrite', (pieces) => pieces.put({ sha256, offset, blob } satisfies Piece));
      },
      clear: () => transact('readwrite', (pieces) => pieces.delete(all())),
    };
  },
};
