// Which wasm module runs a call: the smallest that can.
import { BUILT_MODULES } from '#modules';
import { ScoreGradError } from '../error.js';
import { isRecord } from '../options/checks.js';
import type { Method, ModuleName } from '../protocol.js';
import type { Settings } from '../settings.js';
import type { Device } from '../types.js';

const READER_METHODS: Method[] = ['readTable', 'readRows'];

/** Saved models that are known to need burn. Any other is tried without it first. */
const burnModels = new WeakSet<Uint8Array>();

function needsBurn(argument: unknown): boolean {
  if (argument instanceof Uint8Array) return burnModels.has(argument);
  if (!isRecord(argument)) return false;
  const { preset, encoder = 'smoothing', engine } = argument;
  return preset === 'paper' || encoder !== 'smoothing' || engine === 'plain';
}

function rememberModels(values: unknown[]): void {
  for (const value of values) if (value instanceof Uint8Array) burnModels.add(value);
}

function smallestFor(method: Method, args: unknown[]): ModuleName {
  if (READER_METHODS.includes(method)) return 'reader';
  return method !== 'futureTimes' && args.some(needsBurn) ? 'cpu' : 'core';
}

/** Runs `call` on the smallest module, and again on the whole CPU module if the small one turns it down. */
export async function onModule<T>(
  { device, settings, method, args }: { device: Device; settings: Settings; method: Method; args: unknown[] },
  call: (module: ModuleName) => Promise<T>,
): Promise<T> {
  if (device === 'webgpu') return call('webgpu');
  const smallest = smallestFor(method, args);
  if (smallest !== 'cpu') {
    if (settings.inline || !BUILT_MODULES.includes(smallest)) return call('cpu');
    try {
      return await call(smallest);
    } catch (error) {
      if (!(error instanceof ScoreGradError && error.code === 'needs-backend')) throw error;
    }
  }
  rememberModels(args);
  const result = await call('cpu');
  if (isRecord(result)) rememberModels([result.model]);
  return result;
}

/** A build may leave out the burn modules, which take the longest to compile. */
export function requireBuilt(module: ModuleName): void {
  if (BUILT_MODULES.includes(module)) return;
  throw new ScoreGradError(
    'load-failed',
    `This call needs ${module}.wasm, which has not been built. Run scripts/build.`,
  );
}
