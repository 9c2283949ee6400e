// Where the weights are kept. `#weights-store` is store-browser.ts or store-node.ts, chosen when bundling.

export interface Bytes {
  size: number;
  read(offset: number, length: number): Promise<Uint8Array<ArrayBuffer>>;
}

/** The start of one file, or all of it. Two downloads at once write the same bytes, and so do no harm. */
export interface Store {
  /** For messages. */
  place: string;
  open(): Promise<Bytes>;
  /** `offset` is never beyond the end. The bytes may be overwritten once this has settled. */
  write(offset: number, bytes: Uint8Array<ArrayBuffer>): Promise<void>;
  clear(): Promise<void>;
}

export interface Storage {
  storeFor(sha256: string): Store;
  /** What the `weights` setting names: a URL to download, or a file that is read where it is. */
  locate(setting: string): URL | { path: string; open(): Promise<Bytes> };
  /** Whether a chosen `Blob` is copied to the store, as its owner would otherwise have to choose it at each visit. */
  keepsBlobs: boolean;
}

export const bytesOf = (blob: Blob): Bytes => ({
  size: blob.size,
  read: async (offset, length) => new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer()),
});
