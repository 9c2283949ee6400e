// Where the weights come from, under one configuration.
import { storage } from '#weights-store';
import { invalidOption } from '../options/checks.js';
import type { Settings } from '../settings.js';
import { expected, PUBLISHED_URL } from './published.js';
import { type Bytes, bytesOf, type Store } from './store.js';

/** A URL is downloaded into the store. Anything else is read where it is. */
export type Source = URL | { name: string; open: () => Promise<Bytes>; blob?: Blob };

export const weightsStore = (): Store => storage.storeFor(expected().sha256);

export function sourceOf({ weights = PUBLISHED_URL }: Settings): Source {
  if (typeof weights !== 'string')
    return {
      name: 'the chosen file',
      open: () => Promise.resolve(bytesOf(weights)),
      blob: storage.keepsBlobs ? weights : undefined,
    };
  try {
    const found = storage.locate(weights);
    return found instanceof URL ? found : { name: found.path, open: () => found.open() };
  } catch {
    throw invalidOption(`\`weights\` must be a URL, a path or a Blob, and "${weights}" is not a valid URL.`);
  }
}
