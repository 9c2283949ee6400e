import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const QUIET_NETWORK = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, 'chromium'));
  const path = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!path)
    throw new Error('Chromium was not found. Set CHROMIUM to its path, or run scripts/test, which installs it.');
  return path;
}

/** Headless Chromium. With `webgpu` it has an adapter (a software one where there is no GPU); without, none. */
export function launchChromium({ webgpu = false, args = [] } = {}) {
  const gpu = webgpu ? '--enable-unsafe-webgpu' : '--disable-gpu';
  return chromium.launch({ executablePath: findChromium(), args: [...QUIET_NETWORK, gpu, ...args] });
}
