// Every country's holidays in one file, for the pages that must work with no connection.
import { readdir } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { pathOf, read } from './shared.mjs';

const FOLDER = '../pkg/dist/assets/holidays';

/** Gzipped JSON, with the text of each file under its name without `.json`. */
export async function holidayPack() {
  const names = (await readdir(pathOf(FOLDER))).sort();
  const entry = async (name) => [name.replace('.json', ''), (await read(`${FOLDER}/${name}`, 'utf8')).trim()];
  return gzipSync(JSON.stringify(Object.fromEntries(await Promise.all(names.map(entry)))));
}
