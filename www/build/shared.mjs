// What the hosted site and the single file have in common.
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

export const SINGLE_FILE = 'scoregrad.html';

/** `name` is relative to www/. */
export const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
export const read = (name, encoding) => readFile(pathOf(name), encoding);

/** `constants` become the globals that src/constants.d.ts declares. */
export async function bundle(entry, constants = {}) {
  const { outputFiles } = await build({
    entryPoints: [pathOf(entry)],
    alias: {
      'scoregrad-wasm': pathOf('../pkg/dist/index.js'),
      'scoregrad-wasm/chart': pathOf('../pkg/dist/chart/index.js'),
      'scoregrad-wasm/excel': pathOf('../pkg/dist/excel/index.js'),
    },
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
    bundle: true,
    minify: true,
    write: false,
    format: 'iife',
    target: ['chrome111', 'firefox121', 'safari16.4'],
    // The package reads import.meta only to find its assets, and both pages tell it where they are.
    logOverride: { 'empty-import-meta': 'silent' },
  });
  return outputFiles[0].text;
}

/** Fills in index.html. Whatever `allowed` does not name is forbidden. */
export async function page(allowed, parts) {
  const directives = { 'default-src': "'none'", 'base-uri': "'none'", 'form-action': "'none'", ...allowed };
  const policy = Object.entries(directives)
    .map((directive) => directive.join(' '))
    .join('; ');
  return (await read('index.html', 'utf8')).replace(/{{(\w+)}}/g, (_, name) => ({ ...parts, policy })[name]);
}
