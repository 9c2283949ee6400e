// Gives the build scripts scripts/notices/, which Node 20 cannot import as TypeScript.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'esbuild';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

mkdirSync(pathOf('../node_modules/.cache'), { recursive: true });
const folder = mkdtempSync(pathOf('../node_modules/.cache/notices-'));
const outfile = `${folder}/index.mjs`;
await build({ entryPoints: [pathOf('notices/index.ts')], outfile, bundle: true, format: 'esm', packages: 'external' });
export const { crates, NOTICES_FILE, noticesOf, packagesOf, PREFACE, vendored } = await import(pathToFileURL(outfile));
rmSync(folder, { recursive: true });
