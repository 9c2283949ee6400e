import { ASSET_URLS } from '#modules';
import { HOLIDAY_URLS } from '../holidays/urls.js';
import type { Greeting, Reply } from '../protocol.js';
import type { Settings } from '../settings.js';
import { loadFailure, type Platform, workerDeath } from './platform.js';
import { requireSupport } from './support.js';

function locate(name: string, packaged: () => URL, { assetsUrl }: Settings): URL {
  if (assetsUrl !== undefined)
    return new URL(assetsUrl + name, typeof document === 'undefined' ? location.href : document.baseURI);
  // Next.js replaces the URL with a relative look-alike, so make a real one.
  const url = new URL(packaged().href, location.href);
  // Before version 8, Vite's dev server moves this module into its cache and leaves the assets behind.
  url.pathname = url.pathname.replace(
    '/node_modules/.vite/deps/assets/',
    '/node_modules/scoregrad-wasm/pkg/dist/assets/',
  );
  return url;
}

async function request(url: URL): Promise<Response> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return response;
}

async function download(url: URL): Promise<WebAssembly.Module> {
  const response = await request(url);
  // Streaming insists on a content type that many static hosts do not send.
  const canStream = response.headers.get('content-type') === 'application/wasm';
  return canStream ? WebAssembly.compileStreaming(response) : WebAssembly.compile(await response.arrayBuffer());
}

const scriptUrl = (source: string) => URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));

/** A worker must start from the page's own origin, but may then import from any other. */
function sameOrigin(url: URL): string {
  return url.origin === location.origin ? url.href : scriptUrl(`importScripts(${JSON.stringify(url.href)})`);
}

export const platform: Platform = {
  cores: () => (typeof navigator === 'undefined' ? 1 : navigator.hardwareConcurrency || 1),

  async adapter() {
    try {
      const adapter = await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' });
      if (!adapter) return 'none';
      // Older browsers have this flag on the adapter itself.
      const software = ('isFallbackAdapter' in adapter && adapter.isFallbackAdapter) || adapter.info.isFallbackAdapter;
      return software ? 'software' : 'hardware';
    } catch {
      return 'none';
    }
  },

  async compile(module, settings) {
    const source = settings.inline?.wasm ?? locate(`${module}.wasm`, ASSET_URLS[`${module}.wasm`]!, settings);
    try {
      return await (source instanceof URL ? download(source) : WebAssembly.compile(source as BufferSource));
    } catch (cause) {
      throw loadFailure(source instanceof URL ? source : 'the inline wasm module', cause);
    }
  },

  async holidayFile(name, settings) {
    const inline = settings.inline?.holidays?.[name];
    const source = inline ?? locate(`holidays/${name}.json`, HOLIDAY_URLS[name]!, settings);
    try {
      return JSON.parse(source instanceof URL ? await (await request(source)).text() : source) as unknown;
    } catch (cause) {
      throw loadFailure(source instanceof URL ? source : 'the inline holidays', cause);
    }
  },

  spawn(device, settings, listener) {
    requireSupport();
    const source =
      settings.inline?.worker ?? locate(`${device}-worker.js`, ASSET_URLS[`${device}-worker.js`]!, settings);
    const script = typeof source === 'string' ? scriptUrl(source) : sameOrigin(source);
    const name = `scoregrad-${device}-${crypto.getRandomValues(new Uint32Array(2)).join('-')}`;
    const worker = new Worker(script, { name });

    worker.onmessage = ({ data }: MessageEvent<Reply | Greeting>) => {
      if (data.kind !== 'greeting') listener.onReply(data);
      else if (data.locked)
        navigator.locks
          .request(name, () => listener.onDeath(workerDeath('the browser stopped it')))
          .catch(() => undefined);
    };
    worker.onmessageerror = () => listener.onDeath(workerDeath('its reply could not be read'));
    // A running worker reports its own errors, so this one never started.
    worker.onerror = (event) => {
      event.preventDefault();
      const cause = event.message || 'it is missing, or the Content-Security-Policy forbids it';
      listener.onDeath(loadFailure(typeof source === 'string' ? 'the inline worker' : source, cause));
    };

    return {
      send: (request, transfer) => worker.postMessage(request, { transfer }),
      terminate() {
        worker.terminate();
        URL.revokeObjectURL(script);
      },
    };
  },
};
