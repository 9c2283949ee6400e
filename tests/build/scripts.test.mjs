// The build scripts in a scratch copy, with stand-ins for the slow tools that print how they were called.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { browserAssets, folderFor } from '../../www/build/site.mjs';
import { ROOT, scratchFolder, writeFiles } from '../support/folders.mjs';

const MANIFEST = { name: 'scoregrad-wasm', version: '1.2.3', files: ['pkg/dist'] };

/** `standIns` maps paths to shell code. Those in bin/ come first on the path. */
function checkout(standIns = {}, files = {}) {
  const folder = scratchFolder({ 'package.json': JSON.stringify(MANIFEST), ...files });
  cpSync(`${ROOT}scripts`, join(folder, 'scripts'), { recursive: true });
  for (const [name, code] of Object.entries(standIns)) {
    writeFiles(folder, { [name]: `#!/usr/bin/env bash\n${code}\n` });
    chmodSync(join(folder, name), 0o755);
  }
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(cache|reg))|INIT_CWD)/.test(name),
  );
  function run(command, env = {}) {
    const { status, stdout, stderr } = spawnSync('bash', ['--norc', '-c', command], {
      cwd: folder,
      encoding: 'utf8',
      env: { ...Object.fromEntries(inherited), PATH: `${folder}/bin:${process.env.PATH}`, ...env },
    });
    return { status, output: stdout + stderr };
  }
  return { folder, run };
}

const setup = (code) => `source scripts/setup.sh; ${code}`;

test("a user's RUSTFLAGS cannot displace the SIMD flag", () => {
  const { run } = checkout({ 'bin/cargo': 'env | grep RUSTFLAGS=' });
  const env = { RUSTFLAGS: '-D warnings', CARGO_ENCODED_RUSTFLAGS: '-Dwarnings' };
  const flags = run(setup('WASM_ROUTE=rustup wasm_cargo build 2>/dev/null'), env).output;
  assert.match(flags, /^CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS=.*\+simd128.*\n$/);
});

test('the tools are installed under NODE_ENV=production, even after an install that left them out', () => {
  const { run } = checkout(
    {},
    {
      'package.json': JSON.stringify({ ...MANIFEST, devDependencies: { esbuild: 'file:tool' } }),
      'tool/package.json': JSON.stringify({ name: 'esbuild', version: '1.0.0', bin: 'tool.js' }),
      'tool/tool.js': '#!/usr/bin/env node\n',
    },
  );
  const env = { NODE_ENV: 'production', npm_config_offline: 'true' };
  assert.equal(run('npm install --no-audit && ! ls node_modules/.bin/esbuild', env).status, 0);
  const { status, output } = run(setup('need_node_packages; ls node_modules/.bin/esbuild'), env);
  assert.equal(status, 0, output);
});

test('a Node that is too old for the tools is refused by name', () => {
  const { run } = checkout({ 'bin/node': 'echo "$VERSION"', 'bin/npm': 'true' });
  const accepts = (VERSION) => !run(setup('need_node_packages'), { VERSION }).output.includes('Node.js 20.19');
  const versions = ['v18.20.0', 'v20.18.1', 'v20.19.0', 'v21.7.0', 'v22.12.0', 'v22.13.0', 'v24.0.0'];
  assert.deepEqual(versions.filter(accepts), ['v20.19.0', 'v22.13.0', 'v24.0.0']);
});

test('sudo is announced, and is never used under npm', () => {
  const { run } = checkout({ 'bin/id': 'echo 1000', 'bin/apt-get': 'true', 'bin/sudo': 'echo "SUDO $*"' });
  assert.match(run(setup('apt_install thing')).output, /Installing thing with sudo/);
  assert.deepEqual(run(setup('apt_install thing'), { npm_lifecycle_event: 'prepare' }), { status: 1, output: '' });
});

const COMMIT = 'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test';

test('npm install builds nothing in a clone, but npm pack and an install from git do', () => {
  const { scripts } = JSON.parse(readFileSync(`${ROOT}package.json`));
  const { folder, run } = checkout(
    { 'scripts/build': 'mkdir -p pkg/dist && touch pkg/dist/built' },
    { 'package.json': JSON.stringify({ ...MANIFEST, scripts }) },
  );
  const env = { npm_config_audit: 'false', npm_config_allow_git: 'all' };
  assert.match(run(`${COMMIT} && npm install`, env).output, /not by npm install/);
  assert.ok(!existsSync(join(folder, 'pkg')));

  const consumer = scratchFolder({ 'package.json': '{}' });
  const { output } = run(`cd "${consumer}" && npm install "git+file://${folder}"`, env);
  assert.ok(existsSync(join(consumer, 'node_modules/scoregrad-wasm/pkg/dist/built')), output);
  assert.match(run('npm pack --dry-run', env).output, /pkg\/dist\/built/);
});

test('a release needs a clean commit, one version and passing tests, and leaves the tarball and the site', () => {
  const { folder, run } = checkout(
    {
      'scripts/test': 'mkdir -p pkg/dist www/dist && touch pkg/dist/index.js www/dist/index.html && exit "$STATUS"',
      'scripts/bench': 'echo "bench $*"',
    },
    {
      '.gitignore': 'node_modules\nrelease\ndist\n',
      'Cargo.toml': 'version = "1.2.3"\n',
      'node_modules/.bin/esbuild': '',
      'node_modules/.package-lock.json': '',
    },
  );
  assert.match(run('git init -q && scripts/release').output, /uncommitted changes/);
  assert.equal(run(`${COMMIT} && scripts/release`, { STATUS: '1' }).status, 1);
  assert.ok(!existsSync(join(folder, 'release')));

  const { output } = run('scripts/release && tar -tf release/scoregrad-wasm-1.2.3.tgz && ls release/site', {
    STATUS: '0',
  });
  assert.match(output, /bench --only pretrained[^]*package\/pkg\/dist\/index\.js[^]*index\.html/);
  writeFiles(folder, { 'Cargo.toml': 'version = "1.2.4"\n' });
  assert.match(run(`${COMMIT} && scripts/release`).output, /Cargo.toml has another/);
});

test("the site's assets folder changes its name with every file, the WebGPU module too", async () => {
  const assets = await browserAssets();
  assert.ok(existsSync(`${ROOT}www/dist/${folderFor(assets)}core.wasm`));
  const withGpu = (contents) => folderFor([...assets, ['webgpu.wasm', contents]]);
  assert.notEqual(withGpu('old'), withGpu('new'));
});
