// The whole page as one HTML file, which works from file:// and may not use the network at all.
import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { samples } from './samples.mjs';
import { bundle, page, read, SINGLE_FILE } from './shared.mjs';

const allowInline = (text) => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;

export async function singleFile() {
  const script = await bundle('src/single-file.ts', {
    SAMPLES: await samples(),
    WORKER_SCRIPT: await read('../pkg/dist/assets/cpu-worker.js', 'utf8'),
    WASM_GZIP_BASE64: gzipSync(await read('../pkg/dist/assets/cpu.wasm')).toString('base64'),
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
    footer: '<p>This file is the whole program. It needs no connection.</p>',
    script: `<script>${script}</script>`,
  };
  return { [SINGLE_FILE]: await page(policy, parts) };
}
