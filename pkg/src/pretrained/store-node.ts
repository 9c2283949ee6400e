// A file in the user's cache folder.
import { constants, mkdir, open, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FILE_NAME, fileIn } from './published.js';
import type { Bytes, Storage } from './store.js';

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Caches' : '.cache';
  return join(XDG_CACHE_HOME || (process.platform === 'win32' && LOCALAPPDATA) || join(homedir(), usual), 'scoregrad');
}

const bytesAt = (path: string, size: number): Bytes => ({
  size,
  async read(offset, length) {
    const file = await open(path);
    try {
      const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, offset);
      return buffer.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  },
});

async function openChosen(chosen: string): Promise<Bytes> {
  const path = (await stat(chosen)).isDirectory() ? join(chosen, FILE_NAME) : chosen;
  return bytesAt(path, (await stat(path)).size);
}

export const storage: Storage = {
  keepsBlobs: false,

  locate(setting) {
    if (/^https?:/i.test(setting)) return fileIn(new URL(setting));
    const path = resolve(setting.startsWith('file:') ? fileURLToPath(setting) : setting);
    return { path, open: () => openChosen(path) };
  },

  storeFor(sha256) {
    const path = join(cacheFolder(), `${sha256}.safetensors`);
    return {
      place: path,
      async open() {
        const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
          if (error.code !== 'ENOENT') throw error;
        });
        return bytesAt(path, found?.size ?? 0);
      },
      async write(offset, bytes) {
        await mkdir(dirname(path), { recursive: true });
        const file = await open(path, constants.O_WRONLY | constants.O_CREAT);
        try {
          // A nearly full disk takes a part, and refuses only the next write.
          for (let done = 0; done < bytes.length;)
            done += (await file.write(bytes, done, bytes.length - done, offset + done)).bytesWritten;
        } finally {
          await file.close();
        }
      },
      clear: () => rm(path, { force: true }),
    };
  },
};
