import { readFile } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import type { Reply } from '../protocol.js';
import type { Settings } from '../settings.js';
import { loadFailure, type Platform, workerDeath } from './platform.js';

// Plain paths, because server-side bundlers rewrite `new URL(…, import.meta.url)` into a web address.
function locate(name: string, { assetsUrl }: Settings): string {
  if (assetsUrl === undefined) return join(dirname(fileURLToPath(import.meta.url)), 'assets', name);
  return resolve(assetsUrl.startsWith('file:') ? fileURLToPath(assetsUrl) : assetsUrl, name);
}

export const platform: Platform = {
  cores: availableParallelism,

  adapter: () => Promise.resolve('none'),

  async compile(module, settings) {
    const path = locate(`${module}.wasm`, settings);
    try {
      return await WebAssembly.compile(await readFile(path));
    } catch (cause) {
      throw loadFailure(path, cause);
    }
  },

  async holidayFile(name, settings) {
    const path = locate(`holidays/${name}.json`, settings);
    try {
      return JSON.parse(await readFile(path, 'utf8')) as unknown;
    } catch (cause) {
      throw loadFailure(path, cause);
    }
  },

  spawn(_device, settings, listener) {
    const path = locate('node-worker.mjs', settings);
    // The parent's flags, such as --input-type, may not suit a worker.
    const worker = new Worker(path, { execArgv: [] });
    worker.on('message', (reply: Reply) => listener.onReply(reply));
    worker.on('messageerror', () => listener.onDeath(workerDeath('its reply could not be read')));
    worker.on('exit', (status) => listener.onDeath(workerDeath(`it exited with status ${status}`)));
    worker.on('error', (error: NodeJS.ErrnoException) => {
      listener.onDeath(
        error.code?.endsWith('MODULE_NOT_FOUND') ? loadFailure(path, error) : workerDeath(error.message),
      );
    });

    return {
      send: (request, transfer) => worker.postMessage(request, transfer),
      setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },
};
