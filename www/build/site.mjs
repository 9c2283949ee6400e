// The files of the hosted site, by name.
import { createHash } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { samples } from './samples.mjs';
import { bundle, page, pathOf, read, SINGLE_FILE } from './shared.mjs';

const ASSETS = '../pkg/dist/assets';

const POLICY = {
  'script-src': "'self' 'wasm-unsafe-eval'",
  'style-src': "'self'",
  'img-src': "'self'",
  'connect-src': "'self'",
  'worker-src': "'self'",
  'manifest-src': "'self'",
};

const digest = (contents) =>
  contents
    .reduce((hash, part) => hash.update(part), createHash('sha256'))
    .digest('hex')
    .slice(0, 12);

export async function site() {
  const assets = await Promise.all(
    (await readdir(pathOf(ASSETS))).sort().map(async (name) => [name, await read(`${ASSETS}/${name}`)]),
  );
  const cpu = assets.filter(([name]) => name.startsWith('cpu'));
  const gpu = assets.filter(([name]) => name.startsWith('webgpu'));

  // Names that change with the contents keep any cache from mixing two releases.
  const folder = `assets/${digest(cpu.map(([, contents]) => contents))}/`;
  const inFolder = (some) => Object.fromEntries(some.map(([name, contents]) => [folder + name, contents]));
  const script = await bundle('src/hosted.ts', { SAMPLES: await samples(), ASSETS_FOLDER: folder, SINGLE_FILE });
  const styles = await bundle('styles/index.css');
  const [scriptName, stylesName] = [`assets/page-${digest([script])}.js`, `assets/page-${digest([styles])}.css`];

  const precached = {
    'index.html': await page(POLICY, {
      icon: 'icon.svg',
      head: `<link rel="manifest" href="manifest.webmanifest"><link rel="stylesheet" href="${stylesName}">`,
      footer: `<p>After one visit this page works offline. You can also <a href="${SINGLE_FILE}" download>keep it as a single file</a>.</p>`,
      // Not a module, which would not even start from file://.
      script: `<script src="${scriptName}"></script>`,
    }),
    'icon.svg': await read('icon.svg'),
    'manifest.webmanifest': await read('manifest.webmanifest'),
    [scriptName]: script,
    [stylesName]: styles,
    ...inFolder(cpu),
  };
  const onDemand = inFolder(gpu);
  const files = { ...precached, ...onDemand };
  const RELEASE = {
    version: digest(Object.values(files)),
    precached: Object.keys(precached),
    onDemand: Object.keys(onDemand),
  };
  return { ...files, 'service-worker.js': await bundle('src/offline/service-worker.ts', { RELEASE }) };
}
