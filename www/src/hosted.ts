// The entry point of the page on a web server.
import { startApp } from './app.js';
import { keepOffline } from './offline/register.js';
import { configurePage } from './state/plan/second-opinion.js';

if (location.protocol === 'file:') {
  // A page on disk may not fetch the engine.
  location.replace(SINGLE_FILE);
} else {
  configurePage({ assetsUrl: ASSETS_FOLDER });
  startApp({ offerGpu: true });
  // Where a service worker is refused, as in some private windows, the page still works online.
  keepOffline().catch(() => undefined);
}
