// The entry point of the self-contained HTML file.
import { startApp } from './app.js';
import { configurePage } from './state/plan/second-opinion.js';

function unpack(base64: string): Response {
  // A browser without this is too old. The page still starts, so that its first call to the engine can say so.
  if (typeof DecompressionStream === 'undefined') return new Response('{}');
  const packed = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')));
}

const allHolidays = unpack(HOLIDAYS_GZIP_BASE64).json() as Promise<Record<string, string>>;

void Promise.all([unpack(WASM_GZIP_BASE64).arrayBuffer(), allHolidays]).then(([wasm, holidays]) => {
  configurePage({ inline: { worker: WORKER_SCRIPT, wasm: new Uint8Array(wasm), holidays } });
  startApp({ offerGpu: false });
});
