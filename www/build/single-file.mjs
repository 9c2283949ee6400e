// The whole page as one HTML file, which works from file:// and may not use the network at all.
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { NOTICES_FILE } from '../../scripts/notices.mjs';
import { holidayPack } from './holidays.mjs';
import { samples } from './samples.mjs';
import { bundle, notices, page, read, SINGLE_FILE } from './shared.mjs';

const allowInline = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

/** Escapes no more than it must, so that the text can be read in the file's source too. */
const textUrl = (text) => `data:text/plain;charset=utf-8,${text.replace(/[%#&"<>\t\n\f]/g, encodeURIComponent)}`;

export async function singleFile() {
  const SAMPLES = await samples();
  const script = await bundle('src/single-file.ts', {
    SAMPLES,
    WORKER_SCRIPT: await read('../pkg/dist/assets/cpu-worker.js', 'utf8'),
    WASM_GZIP_BASE64: gzipSync(await read('../pkg/dist/assets/cpu.wasm')).toString('base64'),
    HOLIDAYS_GZIP_BASE64: (await holidayPack()).toString('base64'),
  });
  const styles = await bundle('styles/index.css');
  const policy = {
    'script-src': `${allowInline(script)} 'wasm-unsafe-eval'`,
    'style-src': allowInline(styles),
    'img-src': 'data:',
    'worker-src': 'blob:',
  };
  const parts = {
    icon: `data:image/svg+xml;base64,${await read('icon.svg', 'base64')}`,
    head: `<style>${styles}</style>`,
    footer: `<p>This file is the whole program. It needs no connection. <a download="${NOTICES_FILE}" href="${textUrl(await notices(SAMPLES))}">Licences</a></p>`,
    script: `<script>${script}</script>`,
  };
  return { [SINGLE_FILE]: await page(policy, parts) };
}
