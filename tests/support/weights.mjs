// A tiny Chronos-2 with random weights in the real one's place, and a server that plays a download's faults.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { ROOT } from './folders.mjs';

export const TINY_PATH = `${ROOT}tests/fixtures/chronos/model.safetensors`;
export const TINY_BYTES = readFileSync(TINY_PATH);
export const TINY = { sha256: createHash('sha256').update(TINY_BYTES).digest('hex'), size: TINY_BYTES.length };

/** Makes the package expect these weights. It runs in Node or in a page. */
export function standIn(identity) {
  globalThis[Symbol.for('scoregrad-wasm.weights')] = identity;
}

export const withLastByteChanged = (bytes) => bytes.map((byte, at) => (at === bytes.length - 1 ? byte ^ 1 : byte));

/**
 * Serves the weights, with ranges. Each request takes the next of `faults`: `{ status }`, `{ body }` for another file,
 * `{ ignoresRange }`, or `{ breaksAfter }` or `{ hangsAfter }` so many bytes. `requests` has what each one asked for.
 */
export async function serveWeights(t, faults = []) {
  const requests = [];
  const server = createServer(({ method, url, headers }, response) => {
    const { status, body = TINY_BYTES, ignoresRange, breaksAfter, hangsAfter } = faults.shift() ?? {};
    const from = Number(/^bytes=(\d+)-$/.exec(headers.range ?? '')?.[1] ?? 0);
    const request = { method, url, from, isOpen: true };
    requests.push(request);
    response.on('close', () => (request.isOpen = false)).setHeader('access-control-allow-origin', '*');
    if (status) return response.writeHead(status).end();
    const start = ignoresRange ? 0 : from;
    if (start > 0) response.setHeader('content-range', `bytes ${start}-${body.length - 1}/${body.length}`);
    response.writeHead(start > 0 ? 206 : 200, { 'content-length': body.length - start });
    const sent = breaksAfter ?? hangsAfter;
    if (sent === undefined) return response.end(body.subarray(start));
    // A stream that fails drops what its reader has not taken yet, so the break comes a little later.
    response.write(body.subarray(start, start + sent), () => breaksAfter && setTimeout(() => response.destroy(), 1000));
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  function close() {
    server.close();
    server.closeAllConnections();
  }
  t.after(close);
  return { url: `http://127.0.0.1:${server.address().port}/weights/`, requests, faults, close };
}
