// Runs the examples in README.md and docs/. A `js` block runs in Node if it imports `node:…`, and otherwise
// in Chromium; one without an import continues the block before. `scoregrad` lines in `sh` blocks run too.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import { launchChromium } from '../support/chromium.mjs';
import { createConsumer, shell, visit } from '../support/consumer.mjs';
import { ROOT, writeFiles } from '../support/folders.mjs';
import { GUIDE_CLAIMS } from '../support/guide-claims.mjs';
import { MANUAL_FILES } from '../support/manual-files.mjs';
import { serve } from '../support/server.mjs';

const DIST = '/node_modules/scoregrad-wasm/pkg/dist';
const PAGE = `<!doctype html><div id="chart"></div>
  <script type="importmap">{ "imports": { "scoregrad-wasm": "${DIST}/index.js", "scoregrad-wasm/chart": "${DIST}/chart/index.js",
    "scoregrad-wasm/excel": "${DIST}/excel/index.js" } }</script>
  <script type="module">
    globalThis.file = new File([await (await fetch('sales.csv')).blob()], 'sales.csv');
    await import('./example.js');
    document.body.dataset.finished = '';
  </script>`;

const { folder } = createConsumer({ ...MANUAL_FILES, 'index.html': PAGE });
const [browser, server] = [await launchChromium(), await serve(folder)];
after(() => Promise.all([browser.close(), server.close()]));

function examplesIn(name) {
  const markdown = readFileSync(ROOT + name, 'utf8');
  const blocks = (language) =>
    [...markdown.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);
  const programs = [];
  for (const code of blocks('js')) programs.push(/^import /m.test(code) ? code : (programs.pop() ?? '') + code);
  return { name, programs, commands: blocks('sh').flatMap((code) => code.match(/^(npx )?scoregrad .*/gm) ?? []) };
}

const pages = [
  'README.md',
  ...readdirSync(`${ROOT}docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
].map(examplesIn);

test('the examples are found', () => {
  const page = (wanted) => pages.find(({ name }) => name === wanted);
  assert.ok(
    ['README.md', 'docs/api.md', 'docs/guide.md'].every((name) => page(name).programs.length) &&
      page('docs/cli.md').commands.length,
  );
});

for (const { name, programs, commands } of pages) {
  for (const [index, program] of programs.entries()) {
    test(`${name}: program ${index + 1}`, async () => {
      writeFiles(folder, { 'example.js': program + (name === 'docs/guide.md' ? GUIDE_CLAIMS : '') });
      if (program.includes("from 'node:")) shell('node example.js', folder);
      else
        await visit(browser, server.url, (page) => page.waitForSelector('body[data-finished]', { state: 'attached' }));
    });
  }
  for (const command of commands) test(`${name}: ${command}`, () => void shell(command.replace(/^npx /, ''), folder));
}
