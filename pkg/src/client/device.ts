// Where a job runs.
import { platform } from '#platform';
import { ScoreGradError } from '../error.js';
import { loadPretrained } from '../load-pretrained.js';
import type { Adapter } from '../platform/platform.js';
import { settings } from '../settings.js';
import type { Control, Device, Note } from '../types.js';
import { unlessAborted } from './abort.js';
import { fasterDevice, isWorthTiming } from './trial.js';
import type { Consultation, Work } from './work.js';

/** Errors that mean a broken GPU, when they come from its worker. */
const BREAKDOWNS = ['webgpu-failed', 'internal', 'worker-died'];

/** Errors that the same job need not meet on the CPU. */
const DEVICE_FAULTS = [...BREAKDOWNS, 'webgpu-unavailable', 'load-failed', 'out-of-memory', 'diverged'];

/** `auto` then leaves the GPU alone while the page is open: Chromium blocks a site that loses the device twice. */
let gpuHasBroken = false;

/** Known with no wait, so that where there is no WebGPU, calls take their turns in the order that they were made. */
const hasWebGpu = () => (globalThis as { navigator?: { gpu?: unknown } }).navigator?.gpu !== undefined;

function findAdapter(signal: AbortSignal | undefined): Promise<Adapter> {
  return unlessAborted(() => (settings().inline ? Promise.resolve('none') : platform.adapter()), signal);
}

export async function requireGpu(signal: AbortSignal | undefined): Promise<void> {
  if ((await findAdapter(signal)) !== 'none') return;
  throw new ScoreGradError('webgpu-unavailable', 'WebGPU is not available here. Use the device "auto" or "cpu".');
}

/**
 * Runs `job` on the device asked for. `auto` takes the GPU where a trial finds it right and faster, and falls back with a note.
 * A second opinion is too large to try on both, so it takes any hardware GPU.
 */
export async function onDevice<T extends object>(
  { device = 'auto', signal }: Control,
  work: Work | Consultation,
  job: (device: Device) => Promise<T>,
): Promise<T & { device: Device }> {
  const consults = 'forecasts' in work;
  const runOn = async (chosen: Device) => {
    if (consults && chosen === 'cpu') (await unlessAborted(loadPretrained, signal)).refuseLongJob(work);
    return { ...(await job(chosen)), device: chosen };
  };
  if (device === 'webgpu') await requireGpu(signal);
  else if (
    device === 'cpu' ||
    !hasWebGpu() ||
    gpuHasBroken ||
    !(consults || isWorthTiming(work)) ||
    (await findAdapter(signal)) !== 'hardware'
  )
    return runOn('cpu');

  try {
    if (device === 'webgpu' || consults || (await fasterDevice(work, signal)) === 'webgpu')
      return await runOn('webgpu');
  } catch (error) {
    if (!(error instanceof ScoreGradError) || !DEVICE_FAULTS.includes(error.code)) throw error;
    gpuHasBroken ||= BREAKDOWNS.includes(error.code);
    if (device === 'webgpu') {
      const code =
        error.code === 'load-failed' ? 'webgpu-unavailable' : error.code === 'internal' ? 'webgpu-failed' : error.code;
      throw code === error.code ? error : new ScoreGradError(code, error.message, { cause: error });
    }
    const result = await runOn('cpu');
    const note = {
      code: 'webgpu-fallback',
      message: `The GPU could not finish, so the CPU did the work. ${error.message}`,
    };
    return 'notes' in result ? { ...result, notes: [...(result.notes as Note[]), note] } : result;
  }
  return runOn('cpu');
}
