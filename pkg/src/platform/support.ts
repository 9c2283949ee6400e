// Whether this browser can run the engine at all. No retry or better connection helps with these.
import { ScoreGradError } from '../error.js';

/** A module whose one function type takes a `v128`, which only an engine with SIMD accepts. */
const SIMD_PROBE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, 1, 5, 1, 0x60, 1, 0x7b, 0);

const BROWSERS = 'Chrome or Edge 111, Firefox 121, Safari 16.4, or a later version';

export function requireSupport(): void {
  if (typeof Worker === 'undefined' || typeof location === 'undefined') {
    throw new ScoreGradError(
      'unsupported-environment',
      'This is the browser build of scoregrad-wasm, and there are no Web Workers here. Edge runtimes are not ' +
        'supported. Under Jest or a bundler, resolve the package with the "node" export condition.',
    );
  }
  if (typeof WebAssembly === 'undefined') {
    throw new ScoreGradError(
      'unsupported-browser',
      `WebAssembly is missing or switched off in this browser, as some strict security modes do. Allow it for this site, or use ${BROWSERS}.`,
    );
  }
  if (!WebAssembly.validate(SIMD_PROBE)) {
    throw new ScoreGradError(
      'unsupported-browser',
      `This browser or processor has no WebAssembly SIMD, which forecasting needs. Use ${BROWSERS}.`,
    );
  }
}
