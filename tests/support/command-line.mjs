import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { ROOT, scratchFolder } from './folders.mjs';

/** Runs the built command through a shell, in a folder that holds `files`. */
export function commandLine(files) {
  const folder = scratchFolder(files);
  const scoregrad = (line, input) =>
    spawnSync(`"${process.execPath}" "${ROOT}pkg/dist/cli.js" ${line}`, {
      cwd: folder,
      shell: true,
      encoding: 'utf8',
      input,
    });

  function output(line, input) {
    const { status, stdout, stderr } = scoregrad(line, input);
    assert.equal(status, 0, stderr);
    return line.includes('--format json') ? JSON.parse(stdout) : stdout;
  }
  return { folder, scoregrad, output };
}
