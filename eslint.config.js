import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig(
  globalIgnores(['**/dist/', 'pkg/wasm/', 'release/', 'target/']),
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: { eqeqeq: ['error', 'smart'], 'prefer-const': 'error' },
  },
  // Browser tests mix both: their callbacks run in the page.
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  {
    files: ['www/src/state/**'],
    rules: {
      'no-restricted-globals': ['error', 'document', 'window', 'location', 'matchMedia'],
      'no-restricted-imports': ['error', { patterns: ['preact', 'preact/*', '**/views/**'] }],
    },
  },
);
