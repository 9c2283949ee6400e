// Serves one whole release from a cache. A newer one waits until no open page needs the old one.
import { RELAY_FILE, relayWeights } from './weights.js';

declare const self: ServiceWorkerGlobalScope;

// Caches belong to the origin, which may host other sites and other copies of this one.
const PREFIX = `scoregrad ${self.registration.scope} `;
const CACHE = PREFIX + RELEASE.version;

const urlOf = (name: string) => new URL(name, self.location.href).href;
const OURS = new Set([...RELEASE.precached, ...RELEASE.onDemand].map(urlOf));
const HOLIDAYS = urlOf(RELEASE.holidays.folder);

async function download(url: string): Promise<Response> {
  const response = await fetch(url, { cache: 'no-cache' });
  if (!response.ok) throw new Error(`${url}: HTTP ${response.status}`);
  // A copy forgets any redirect, which a navigation would refuse. Some hosts redirect index.html.
  return new Response(response.body, response);
}

async function install(): Promise<void> {
  const cache = await caches.open(CACHE);
  await Promise.all(RELEASE.precached.map(urlOf).map(async (url) => cache.put(url, await download(url))));
}

async function activate(): Promise<void> {
  const outdated = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(outdated.map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function respond(url: string): Promise<Response> {
  const cache = await caches.open(CACHE);
  const cached = await cache.match(url, { ignoreVary: true });
  if (cached) return cached;
  const response = await download(url);
  // A full disk must not fail the request.
  await cache.put(url, response.clone()).catch(() => undefined);
  return response;
}

/** One small download serves every country, and tells the host of none. */
async function respondWithHolidays(name: string): Promise<Response> {
  const pack = await respond(urlOf(RELEASE.holidays.pack));
  const unpacked = new Response(pack.body?.pipeThrough(new DecompressionStream('gzip')));
  const text = ((await unpacked.json()) as Record<string, string | undefined>)[name];
  return new Response(text, { status: text ? 200 : 404, headers: { 'content-type': 'application/json' } });
}

/** Takes over at a page's request, unless that would pull the old files from under another page. */
async function takeOver({ source }: ExtendableMessageEvent): Promise<void> {
  const pages = await self.clients.matchAll({ type: 'window', includeUncontrolled: true });
  if (pages.filter(({ url }) => url.startsWith(self.registration.scope)).length > 1) source?.postMessage('other-pages');
  else await self.skipWaiting();
}

self.addEventListener('install', (event) => event.waitUntil(install()));
self.addEventListener('activate', (event) => event.waitUntil(activate()));
self.addEventListener('message', (event) => event.waitUntil(takeOver(event)));
self.addEventListener('fetch', (event) => {
  const url = event.request.url.replace(/[?#].*/, '').replace(/\/$/, '/index.html');
  if (event.request.method !== 'GET') return;
  if (OURS.has(url)) event.respondWith(respond(url));
  else if (url === urlOf(RELAY_FILE)) event.respondWith(relayWeights(event.request));
  else if (url.startsWith(HOLIDAYS))
    event.respondWith(respondWithHolidays(url.slice(HOLIDAYS.length, -'.json'.length)));
});
