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

/** The path in the environment variable, or else the first of the commands on the path. */
export function findBrowser(variable, ...commands) {
  const onPath = commands.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  const path = process.env[variable] ?? onPath.find(existsSync);
  if (!path)
    throw new Error(
      `${commands[0]} was not found. Set ${variable} to its path, or run scripts/test, which installs it.`,
    );
  return path;
}

/** Headless Chromium. With `webgpu` it has an adapter (a software one where there is no GPU); without, none. */
export function launchChromium({ webgpu = false, args = [] } = {}) {
  const gpu = webgpu ? '--enable-unsafe-webgpu' : '--disable-gpu';
  return chromium.launch({
    executablePath: findBrowser('CHROMIUM', 'chromium'),
    args: [...QUIET_NETWORK, gpu, ...args],
  });
}
