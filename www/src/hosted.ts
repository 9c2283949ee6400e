// The entry point of the page on a web server.
import { configure } from 'scoregrad-wasm';
import { startApp } from './app.js';
import { keepOffline } from './offline/register.js';

if (location.protocol === 'file:') {
  // A page on disk may not fetch the engine.
  location.replace(SINGLE_FILE);
} else {
  configure({ assetsUrl: ASSETS_FOLDER });
  startApp({ offerGpu: true });
  // Where a service worker is refused, as in some private windows, the page still works online.
  keepOffline().catch(() => undefined);
}
