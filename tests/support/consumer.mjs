// A project outside the checkout that has the packed package installed.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratchFolder } from './folders.mjs';

/** Runs a shell command with the project's and the checkout's tools on the path, and returns its output. */
export function shell(command, cwd) {
  const PATH = [join(cwd, 'node_modules/.bin'), join(ROOT, 'node_modules/.bin'), process.env.PATH].join(':');
  const { status, stdout, stderr } = spawnSync(command, {
    cwd,
    shell: true,
    encoding: 'utf8',
    env: { ...process.env, PATH },
    timeout: 300_000,
  });
  assert.equal(status, 0, `${command}\n${stdout}${stderr}`);
  return stdout;
}

export function createConsumer(files = {}, installFlags = '--offline') {
  const folder = scratchFolder({ 'package.json': '{ "private": true, "type": "module" }', ...files });
  shell(`npm pack --ignore-scripts --pack-destination "${folder}"`, ROOT);
  const tarball = readdirSync(folder).find((name) => name.endsWith('.tgz'));
  shell(`npm install ${installFlags} --no-audit --no-fund ./${tarball}`, folder);
  return { folder, tarball };
}

/** Opens `url`, and gives what `read` finds there. An uncaught error or a blocked resource fails at once. */
export async function visit(browser, url, read) {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const broken = new Promise((_, reject) => {
    page.on('pageerror', reject);
    page.on(
      'console',
      (message) => message.text().includes('Content Security Policy') && reject(new Error(message.text())),
    );
  });
  try {
    return await Promise.race([page.goto(url).then(() => read(page)), broken]);
  } finally {
    await page.close();
  }
}
