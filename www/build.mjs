// Builds the page into www/dist, from the package in pkg/dist.
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { HAS_SINGLE_FILE } from './build/shared.mjs';
import { singleFile } from './build/single-file.mjs';
import { site } from './build/site.mjs';

const dist = new URL('./dist/', import.meta.url);
const files = { ...(await site()), ...(HAS_SINGLE_FILE && (await singleFile())) };

await rm(dist, { recursive: true, force: true });
for (const [name, contents] of Object.entries(files)) {
  const path = new URL(name, dist);
  await mkdir(new URL('.', path), { recursive: true });
  await writeFile(path, contents);
}
