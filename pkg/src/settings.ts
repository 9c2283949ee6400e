import { bytes, type Check, check, hasTag, object, recordOf, text, whole } from './options/checks.js';

export interface Configuration {
  /**
   * The folder that holds a copy of the files in `scoregrad-wasm/assets`: in a browser a URL, on any
   * origin that allows CORS, and in Node a path or a `file:` URL. Default: the package's own folder.
   */
  assetsUrl?: string | URL;
  /** The most CPU workers at one time, 1 to 64. Default: one for each core, up to 8. */
  workers?: number;
  /**
   * For a page that cannot fetch, such as one opened from `file://`: the text of
   * `assets/cpu-worker.js` and the bytes of `assets/cpu.wasm`. Only the CPU is used. Node ignores it.
   * For the `holidays` option, add the texts of the files in `assets/holidays`, as `{ index, DE, … }`.
   */
  inline?: { worker: string; wasm: Uint8Array; holidays?: Record<string, string> };
  /**
   * Where the weights for `pretrained` come from, in place of huggingface.co: the URL of `model.safetensors` or of
   * its folder, in Node also a path to either, or the file itself.
   */
  weights?: string | Blob;
}

export type Settings = Readonly<Configuration & { assetsUrl?: string }>;

const folder: Check<string> = (value, name) => {
  const url = check(
    'a URL or a path',
    (given): given is string | URL => typeof given === 'string' || given instanceof URL,
  )(value, name);
  return String(url).replace(/[^/]$/, '$&/');
};

const weights = check(
  'a URL, a path or a Blob',
  (given): given is string | Blob => (typeof given === 'string' && given !== '') || hasTag(given, 'Blob', 'File'),
);

let current: Settings = {};

export const settings = (): Settings => current;

/** Replaces the whole configuration, for the calls that start afterwards. Most projects need none. */
export function configure(configuration: Configuration = {}): void {
  const inline = object({ worker: text, wasm: bytes, holidays: recordOf(text) }, ['worker', 'wasm']);
  current = object({ assetsUrl: folder, workers: whole(1, 64), inline, weights })(configuration, '');
}
