import { test } from 'node:test';

/** The options of a test that needs cpu.wasm or webgpu.wasm, which `scripts/test --quick` does not build. */
export const NEEDS_BURN = { skip: process.env.SCOREGRAD_QUICK ? 'it needs burn' : false };

export const testWithBurn = (name, run) => test(name, NEEDS_BURN, run);
