// Finds the crates, npm packages and data that a build contains. Paths are relative to the repository.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { admit, identify, type Work } from './licences.js';

interface Crate {
  name: string;
  version: string;
  license: string | null;
  authors: string[];
  repository: string | null;
  manifest_path: string;
  /** Null for our own crates. */
  source: string | null;
}

interface Manifest {
  name: string;
  version: string;
  license?: string;
  homepage?: string;
}

const TARGET = 'wasm32-unknown-unknown';
const SOURCE_FOLDERS = ['crates', 'data', 'pkg', 'src', 'www'];

function cargo(...args: string[]): string {
  return execFileSync('cargo', args, { encoding: 'utf8', maxBuffer: 2 ** 28, stdio: ['ignore', 'pipe', 'inherit'] });
}

/** What the wasm modules of these Cargo features link. Macros and build scripts leave no code in them. */
export function crates(features: string[]): Work[] {
  const build = ['--quiet', '--locked', '--no-default-features', '--features', features.join()];
  // `metadata` has the details, but only `tree` resolves features as a build does.
  const tree = cargo('tree', ...build, '--target', TARGET, '--edges', 'normal,no-proc-macro', '--prefix', 'none');
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  const metadata = cargo('metadata', ...build, '--filter-platform', TARGET, '--format-version', '1');
  const dependencies = (JSON.parse(metadata) as { packages: Crate[] }).packages
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map(({ name, version, license, authors, repository, manifest_path }) => ({
      title: `${name} ${version}`,
      licence: license,
      source: repository ?? undefined,
      folder: dirname(manifest_path),
      authors,
    }));
  const library = {
    title: 'The Rust standard library',
    licence: '(MIT OR Apache-2.0) AND Unicode-3.0',
    source: 'https://github.com/rust-lang/rust',
    authors: ['The Rust Project Contributors'],
  };
  return [library, ...dependencies].map(admit);
}

/** The npm packages that these files, as esbuild lists a bundle's inputs, belong to. */
export function packagesOf(files: string[]): Work[] {
  const folders = files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
    const { name, version, license, homepage } = manifest;
    return admit({ title: `${name} ${version}`, licence: license, source: homepage, folder });
  });
}

/** Whatever is kept among our sources beside a LICENSE file of its own, whose first line says what it is. */
export function vendored(root = '.'): Work[] {
  return SOURCE_FOLDERS.map((folder) => join(root, folder))
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)))
    .filter((path) => /^LICEN[CS]E/.test(basename(path)))
    .map((path) => {
      const text = readFileSync(path, 'utf8').trim();
      const licence = identify(text) ?? `the terms in ${path}`;
      return { ...admit({ title: text.split('\n')[0]!.trim(), licence }), texts: [text] };
    });
}
