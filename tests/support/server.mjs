// A static file server on localhost, for the tests and for scripts/demo.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, resolve, sep } from 'node:path';

const TYPES = {
  '.css': 'text/css',
  '.csv': 'text/csv',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.mjs': 'text/javascript',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
};

/**
 * Serves `folder` under the path `base`. `files` maps paths below `base` to contents that win over
 * the folder's (`null` for a 404), and may be changed later. `requests` lists every path asked for.
 */
export async function serve(folder, { base = '/', port = 0, headers = {}, files = {} } = {}) {
  const root = resolve(folder);
  const requests = [];

  async function find(pathname) {
    if (!pathname.startsWith(base)) return null;
    const name = decodeURIComponent(pathname.slice(base.length)) + (pathname.endsWith('/') ? 'index.html' : '');
    const path = join(root, name);
    if (!path.startsWith(root + sep)) return null;
    const body = Object.hasOwn(files, name) ? files[name] : await readFile(path);
    return body === null ? null : { body, type: TYPES[extname(name)] ?? 'application/octet-stream' };
  }

  const server = createServer(async (request, response) => {
    const [pathname] = request.url.split('?');
    requests.push(pathname);
    const found = await find(pathname).catch(() => null);
    response.writeHead(found ? 200 : 404, {
      'content-type': found?.type ?? 'text/plain',
      'cache-control': 'no-cache',
      ...headers,
    });
    response.end(found?.body ?? 'Not found');
  });
  await new Promise((listening, failed) => server.once('error', failed).listen(port, '127.0.0.1', listening));

  const origin = `http://localhost:${server.address().port}`;
  const close = () =>
    new Promise((closed) => {
      server.close(() => closed());
      server.closeAllConnections();
    });
  return { origin, url: origin + base, files, requests, close };
}
