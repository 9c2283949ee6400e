// The entry point of the self-contained HTML file.
import { configure } from 'scoregrad-wasm';
import { startApp } from './app.js';

function unpack(): Promise<ArrayBuffer> {
  // A browser without this is too old. The page still starts, so that its first call to the engine can say so.
  if (typeof DecompressionStream === 'undefined') return Promise.resolve(new ArrayBuffer(0));
  const packed = Uint8Array.from(atob(WASM_GZIP_BASE64), (character) => character.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

void unpack().then((wasm) => {
  configure({ inline: { worker: WORKER_SCRIPT, wasm: new Uint8Array(wasm) } });
  startApp({ offerGpu: false });
});
