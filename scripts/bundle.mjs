// Writes pkg/dist from pkg/src and the wasm modules in pkg/wasm. scripts/build runs it.
// Names within pkg/dist are written with `/` on every system.
import { execFileSync } from 'node:child_process';
import {
  appendFileSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, posix, resolve, sep } from 'node:path';
import { build } from 'esbuild';
import { crates, NOTICES_FILE, noticesOf, packagesOf, PREFACE, vendored } from './notices.mjs';

const DIST = 'pkg/dist';
const glueOf = (module) => `./pkg/wasm/${module}/scoregrad.js`;
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll(sep, '/'));

const modules = ['core', 'reader', 'cpu', 'webgpu'].filter((module) => existsSync(glueOf(module)));
if (!modules.includes('core') && !modules.includes('cpu')) {
  console.error('error: no wasm module has been built. Run scripts/build without --js.');
  process.exit(1);
}
const deviceOf = (module) => (module === 'webgpu' ? 'webgpu' : 'cpu');
const devices = [...new Set(modules.map(deviceOf))];

/** A plugin that gives `name` this source. pkg/src/modules.d.ts declares each such name. */
const written = (name, contents) => ({
  name,
  setup(bundler) {
    bundler.onResolve({ filter: new RegExp(`^${name}$`) }, () => ({ path: name, namespace: 'written' }));
    bundler.onLoad({ filter: new RegExp(`^${name}$`), namespace: 'written' }, () => ({ contents, resolveDir: '.' }));
  },
});

const assetUrls = [...modules.map((module) => `${module}.wasm`), ...devices.map((device) => `${device}-worker.js`)].map(
  (name) => `'${name}': () => new URL('./assets/${name}', import.meta.url)`,
);
const builtModules = written(
  '#modules',
  `export const BUILT_MODULES = ${JSON.stringify(modules)}; export const ASSET_URLS = { ${assetUrls.join()} };`,
);

mkdirSync('node_modules/.cache', { recursive: true });
const staging = mkdtempSync('node_modules/.cache/dist-');
process.on('exit', () => rmSync(staging, { recursive: true, force: true }));

/** Returns the npm packages that went into the bundle. */
async function bundle(entry, output, options) {
  // A browser that is too old for the engine must still be able to load the code that tells it so.
  const common = { bundle: true, format: 'esm', target: ['es2022', 'safari15'], logLevel: 'warning', metafile: true };
  const outfile = join(staging, output);
  const { metafile } = await build({ ...common, entryPoints: [`pkg/src/${entry}`], outfile, ...options });
  const packages = packagesOf(Object.keys(metafile.inputs));
  // Users' bundlers keep a comment of this form, so the notices reach their sites too.
  if (packages.length > 0) appendFileSync(outfile, `/*!\n${noticesOf(packages).replaceAll('*/', '* /')}*/\n`);
  return packages;
}

function workerFor(device) {
  const own = modules.filter((module) => deviceOf(module) === device);
  const imports = own.map((module) => `import * as ${module} from '${glueOf(module)}';`).join('');
  const engines = written('#engines', `${imports} export const ENGINES = { ${own.join()} };`);
  // Workers are given a compiled module, so the glue's own way of finding one is never used.
  return { plugins: [engines], define: { 'import.meta.url': '""' } };
}

const zipWithoutWorkers = {
  name: 'zip-without-workers',
  setup: (bundler) =>
    bundler.onResolve({ filter: /^fflate$/ }, ({ importer }) =>
      importer.includes('write-excel-file') ? { path: resolve('pkg/src/excel/zip.ts') } : undefined,
    ),
};

const inNode = { platform: 'node', target: 'node20' };
const packages = await Promise.all([
  bundle('index.ts', 'index.js', { plugins: [builtModules], external: ['./parquet.js', './pretrained.js'] }),
  bundle('index.ts', 'node.js', {
    ...inNode,
    plugins: [builtModules],
    external: ['./parquet.js'],
    alias: { '#platform': './pkg/src/platform/node.ts', '#weights-store': './pkg/src/pretrained/store-node.ts' },
  }),
  bundle('parquet.ts', 'parquet.js'),
  bundle('pretrained.ts', 'pretrained.js'),
  bundle('cli/main.ts', 'cli.js', { ...inNode, external: ['scoregrad-wasm', 'scoregrad-wasm/excel'] }),
  bundle('chart/index.ts', 'chart/index.js', { loader: { '.css': 'text' } }),
  bundle('excel/index.ts', 'excel/index.js', { plugins: [zipWithoutWorkers] }),
  bundle('worker/node-worker.ts', 'assets/node-worker.mjs', { ...inNode, ...workerFor('cpu') }),
  // Classic scripts with no imports: every bundler can copy them, and they can start from a blob.
  ...devices.map((device) =>
    bundle(`worker/${device}-worker.ts`, `assets/${device}-worker.js`, { format: 'iife', ...workerFor(device) }),
  ),
]);
for (const module of modules)
  copyFileSync(`pkg/wasm/${module}/scoregrad_bg.wasm`, join(staging, `assets/${module}.wasm`));
mkdirSync(join(staging, 'assets/holidays'));
for (const name of readdirSync('pkg/holidays').filter((name) => name.endsWith('.json'))) {
  // Vite would put every file under 4 KiB into the user's bundle. The spaces compress to nothing.
  writeFileSync(join(staging, 'assets/holidays', name), readFileSync(`pkg/holidays/${name}`, 'utf8').padEnd(4096));
}
writeFileSync(
  join(staging, NOTICES_FILE),
  PREFACE +
    noticesOf([
      ...packages.flat(),
      ...vendored(),
      ...crates(modules.map((module) => (module === 'core' ? 'forecaster' : module))),
    ]),
);

const tsc = ['node_modules/typescript/bin/tsc', '--project', 'pkg/tsconfig.types.json', '--outDir', staging];
execFileSync(process.execPath, tsc, { stdio: 'inherit' });

// tsc declares every module, but users reach only those that an entry's types import.
const publicTypes = new Set(['index.d.ts', 'chart/index.d.ts', 'excel/index.d.ts']);
for (const name of publicTypes) {
  for (const [, path] of readFileSync(join(staging, name), 'utf8').matchAll(/['"](\.[^'"]*)\.js['"]/g))
    publicTypes.add(posix.join(posix.dirname(name), `${path}.d.ts`));
}

// File by file, so that a running demo or test never sees a missing or half-written one.
const fresh = filesIn(staging).filter((name) => !name.endsWith('.d.ts') || publicTypes.has(name));
for (const name of fresh) {
  mkdirSync(dirname(join(DIST, name)), { recursive: true });
  renameSync(join(staging, name), join(DIST, name));
}
for (const name of filesIn(DIST)) if (!fresh.includes(name)) rmSync(join(DIST, name), { force: true });
