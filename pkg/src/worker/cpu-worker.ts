import { serveInBrowser } from './browser.js';

serveInBrowser();
