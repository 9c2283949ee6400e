// The entry point of the self-contained HTML file.
import { configure } from 'scoregrad-wasm';
import { startApp } from './app.js';

const packed = Uint8Array.from(atob(WASM_GZIP_BASE64), (character) => character.charCodeAt(0));
const unpacked = new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')));

void unpacked.arrayBuffer().then((wasm) => {
  configure({ inline: { worker: WORKER_SCRIPT, wasm: new Uint8Array(wasm) } });
  startApp({ offerGpu: false });
});
