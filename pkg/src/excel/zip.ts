// Stands in for fflate inside write-excel-file. Its `zip` starts workers from blobs, which a strict
// Content-Security-Policy forbids.
import { type Zippable, zipSync } from 'fflate';

export * from 'fflate';

export function zip(files: Zippable, done: (error: null, archive: Uint8Array) => void): void {
  // The page waits for this, so speed counts for more than size.
  done(null, zipSync(files, { level: 1 }));
}
