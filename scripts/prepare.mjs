// npm's `prepare` script. npm runs it both for `npm install` in a clone, which should start no long
// build, and when another project installs this one from git or a folder, which needs one.
import { spawnSync } from 'node:child_process';
import { realpathSync } from 'node:fs';

const installer = process.env.npm_config_local_prefix ?? process.env.INIT_CWD;

if (installer !== undefined && realpathSync(installer) === realpathSync('.')) {
  console.error('The package is built by scripts/build, scripts/demo or npm pack, and not by npm install.');
} else {
  const { status, error } = spawnSync('bash', ['scripts/build', '--package'], { stdio: 'inherit' });
  if (error) console.error(`error: building scoregrad-wasm needs bash (${error.message}). On Windows, use WSL.`);
  process.exitCode = status ?? 1;
}
