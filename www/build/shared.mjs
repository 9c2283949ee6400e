// What the hosted site and the single file have in common.
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { NOTICES_FILE, noticesOf, packagesOf } from '../../scripts/notices.mjs';

export const SINGLE_FILE = 'scoregrad.html';

/** `name` is relative to www/. */
export const pathOf = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
export const read = (name, encoding) => readFile(pathOf(name), encoding);

/** scripts/demo serves the page before the burn modules are built. */
export const UNBUILT_MODULES = ['cpu', 'webgpu'].filter(
  (name) => !existsSync(pathOf(`../pkg/dist/assets/${name}.wasm`)),
);

/** It holds the whole CPU module. */
export const HAS_SINGLE_FILE = !UNBUILT_MODULES.includes('cpu');

const bundledFiles = new Set();

/** `constants` become the globals that src/constants.d.ts declares. */
export async function bundle(entry, constants = {}) {
  const { outputFiles, metafile } = await build({
    entryPoints: [pathOf(entry)],
    alias: {
      'scoregrad-wasm': pathOf('../pkg/dist/index.js'),
      'scoregrad-wasm/chart': pathOf('../pkg/dist/chart/index.js'),
      'scoregrad-wasm/excel': pathOf('../pkg/dist/excel/index.js'),
    },
    define: Object.fromEntries(
      Object.entries({ UNBUILT_MODULES, ...constants }).map(([name, value]) => [name, JSON.stringify(value)]),
    ),
    bundle: true,
    minify: true,
    write: false,
    format: 'iife',
    metafile: true,
    // An older Safari must get far enough to be told that it lacks SIMD.
    target: ['chrome111', 'firefox121', entry.endsWith('.css') ? 'safari16.4' : 'safari15'],
    // The package reads import.meta only to find its assets, and both pages tell it where they are.
    logOverride: { 'empty-import-meta': 'silent' },
  });
  for (const file of Object.keys(metafile.inputs)) bundledFiles.add(file);
  return outputFiles[0].text;
}

/** The package's notices, and those for the samples and for whatever has been bundled so far. */
export async function notices(samples) {
  const credits = samples.map(({ title, credit }) => `The sample "${title}": ${credit}\n`).join('');
  return `${await read(`../pkg/dist/${NOTICES_FILE}`, 'utf8')}${noticesOf(packagesOf([...bundledFiles]))}${credits}`;
}

/** Fills in index.html. Whatever `allowed` does not name is forbidden. */
export async function page(allowed, parts) {
  const directives = { 'default-src': "'none'", 'base-uri': "'none'", 'form-action': "'none'", ...allowed };
  const policy = Object.entries(directives)
    .map((directive) => directive.join(' '))
    .join('; ');
  return (await read('index.html', 'utf8')).replace(/{{(\w+)}}/g, (_, name) => ({ ...parts, policy })[name]);
}
