// The packed tarball in a Next.js project, in the browser and on the server.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { launchChromium } from '../support/chromium.mjs';
import { createConsumer, shell, visit } from '../support/consumer.mjs';
import { ROOT } from '../support/folders.mjs';

const read = (name) => readFileSync(`${ROOT}tests/${name}`);
const JOB = "forecast(await readTable(csvOf(waves())), { horizon: 24, holidays: 'US', training: { steps: 40 } })";
const IMPORTS = `
  import { forecast, readTable } from 'scoregrad-wasm';
  import { csvOf, waveError, waves } from '@/tables.mjs';`;

const FILES = {
  'package.json': read('consumers/next/package.json'),
  'package-lock.json': read('consumers/next/package-lock.json'),
  'tables.mjs': read('support/tables.mjs'),
  'jsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./*"] } } }',
  'next.config.js': "export default { serverExternalPackages: ['scoregrad-wasm'] };",
  'app/layout.js': 'export default function Layout({ children }) { return <html><body>{children}</body></html>; }',
  'app/api/route.js': `${IMPORTS}
    export const GET = async () => Response.json(waveError(await ${JOB}));`,
  'app/page.js': `'use client';${IMPORTS}
    import { useEffect, useState } from 'react';
    export default function Page() {
      const [error, setError] = useState();
      useEffect(() => void (async () => setError(waveError(await ${JOB})))(), []);
      return <main data-error={error} />;
    }`,
};

async function startNext(t, cwd) {
  const args = ['node_modules/next/dist/bin/next', 'start', '--hostname', '127.0.0.1', '--port', '0'];
  const server = spawn(process.execPath, args, { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(server, 'exit');
  t.after(() => (server.kill(), ended));
  for await (const line of createInterface(server.stdout)) {
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
    if (url) return url;
  }
  assert.fail('Next.js did not start');
}

test('a Next.js build forecasts in the browser and on the server', async (t) => {
  process.env.NEXT_TELEMETRY_DISABLED = '1';
  const { folder } = createConsumer(FILES, '--prefer-offline --ignore-scripts');
  shell('next build', folder);
  const [url, browser] = [await startNext(t, folder), await launchChromium()];
  t.after(() => browser.close());

  const inBrowser = await visit(browser, url, (page) => page.getAttribute('main[data-error]', 'data-error'));
  assert.ok(Number(inBrowser) < 3, inBrowser);
  assert.equal(await (await fetch(`${url}/api`)).text(), inBrowser);
});
