// The licence notices that go with each build.
import type { Work } from './licences.js';

export { crates, packagesOf, vendored } from './works.js';

export const NOTICES_FILE = 'THIRD-PARTY-NOTICES.txt';

const RULE = '='.repeat(100);

/** Each text once, under the works that it covers. */
export function noticesOf(works: Work[]): string {
  const sections = new Map<string, { text: string; covers: Set<string> }>();
  for (const { title, licence, source, texts } of works) {
    for (const text of texts) {
      const key = text.replace(/\s+/g, ' ');
      if (!sections.has(key)) sections.set(key, { text: text.replaceAll('\r', ''), covers: new Set() });
      sections.get(key)!.covers.add(`${title} [${licence}]${source ? ` ${source}` : ''}`);
    }
  }
  return [...sections.values()].map(({ text, covers }) => `${RULE}\n${[...covers].join('\n')}\n\n${text}\n\n`).join('');
}

export const PREFACE = `scoregrad-wasm contains the works below, unchanged, each under its own licence. The source of
each Rust crate is on crates.io, and that of each JavaScript package on npm, under the name and version given.

`;
