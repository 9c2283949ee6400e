// The one file of weights that this release reads.
import type { WeightsIdentity } from '../protocol.js';

export const FILE_NAME = 'model.safetensors';
export const PUBLISHED_URL = `https://huggingface.co/amazon/chronos-2/resolve/main/${FILE_NAME}`;

const PUBLISHED: WeightsIdentity = {
  sha256: 'ddcda3c7508bf2528087723e98a20707cc04b7f370ae275a9fd88078ddba4f42',
  size: 477_930_472,
};

/** The project's own tests name a tiny network under this global. It is no part of the API. */
const STAND_IN = Symbol.for('scoregrad-wasm.weights');

export const expected = (): WeightsIdentity => (globalThis as { [STAND_IN]?: WeightsIdentity })[STAND_IN] ?? PUBLISHED;

export const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;

/** A URL may be the file's own, or its folder's. */
export function fileIn(url: URL): URL {
  const file = new URL(url);
  if (!file.pathname.endsWith('.safetensors')) file.pathname = file.pathname.replace(/\/?$/, `/${FILE_NAME}`);
  return file;
}
