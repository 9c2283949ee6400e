// The files of the hosted site, by name.
import { createHash } from 'node:crypto';
import { readdir } from 'node:fs/promises';
import { sep } from 'node:path';
import { NOTICES_FILE } from '../../scripts/notices.mjs';
import { holidayPack } from './holidays.mjs';
import { samples } from './samples.mjs';
import { bundle, HAS_SINGLE_FILE, notices, page, pathOf, read, SINGLE_FILE } from './shared.mjs';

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

/** A name that changes with any of the files keeps a cache from mixing two releases. */
export const folderFor = (assets) => `assets/${digest(assets.flat())}/`;

/** The package's files that a browser may ask for, as pairs of name and contents. */
export async function browserAssets() {
  const names = (await readdir(pathOf(ASSETS), { recursive: true })).map((name) => name.replaceAll(sep, '/'));
  const files = names.filter((name) => name.includes('.') && !name.startsWith('node-')).sort();
  return Promise.all(files.map(async (name) => [name, await read(`${ASSETS}/${name}`)]));
}

export async function site() {
  const [assets, SAMPLES] = [await browserAssets(), await samples()];
  const gpu = assets.filter(([name]) => name.startsWith('webgpu'));
  const holidays = assets.filter(([name]) => name.startsWith('holidays/'));
  const cpu = assets.filter((asset) => !gpu.includes(asset) && !holidays.includes(asset));
  const folder = folderFor(assets);
  const pack = `${folder}holidays.pack`;
  const inFolder = (some) => Object.fromEntries(some.map(([name, contents]) => [folder + name, contents]));
  const script = await bundle('src/hosted.ts', { SAMPLES, ASSETS_FOLDER: folder, SINGLE_FILE });
  const styles = await bundle('styles/index.css');
  const [scriptName, stylesName] = [`assets/page-${digest([script])}.js`, `assets/page-${digest([styles])}.css`];
  const keepIt = HAS_SINGLE_FILE ? `You can also <a href="${SINGLE_FILE}" download>keep it as a single file</a>. ` : '';

  const precached = {
    'index.html': await page(POLICY, {
      icon: 'icon.svg',
      head: `<link rel="manifest" href="manifest.webmanifest"><link rel="stylesheet" href="${stylesName}">`,
      footer: `<p>After one visit this page works offline. ${keepIt}<a href="${NOTICES_FILE}">Licences</a></p>`,
      // Not a module, which would not even start from file://.
      script: `<script src="${scriptName}"></script>`,
    }),
    'icon.svg': await read('icon.svg'),
    'manifest.webmanifest': await read('manifest.webmanifest'),
    [scriptName]: script,
    [stylesName]: styles,
    ...inFolder(cpu),
    [pack]: await holidayPack(),
  };
  const onDemand = { ...inFolder(gpu), [NOTICES_FILE]: await notices(SAMPLES) };
  const files = { ...precached, ...onDemand, ...inFolder(holidays) };
  const RELEASE = {
    version: digest(Object.values(files)),
    precached: Object.keys(precached),
    onDemand: Object.keys(onDemand),
    holidays: { folder: `${folder}holidays/`, pack },
  };
  return { ...files, 'service-worker.js': await bundle('src/offline/service-worker.ts', { RELEASE }) };
}
