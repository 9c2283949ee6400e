// Where a job runs.
import { platform } from '#platform';
import { ScoreGradError } from '../error.js';
import type { Adapter } from '../platform/platform.js';
import { settings } from '../settings.js';
import type { Control, Device, ModelInfo, Note, Preset } from '../types.js';
import { unlessAborted } from './abort.js';

/** Below this many sampled values, the CPU is done before the WebGPU module is fetched and compiled. */
const GPU_SAMPLED_VALUES = 4_000_000;

/** The published network is many small operations, and only a wide table makes each worth a dispatch. */
const GPU_PAPER_SERIES = 100;

/** Errors that the same job need not meet on the CPU. */
const DEVICE_FAULTS = [
  'webgpu-unavailable',
  'webgpu-failed',
  'load-failed',
  'internal',
  'out-of-memory',
  'worker-died',
];

export function trainingRepaysGpu(preset: Preset | undefined, series: number): boolean {
  return preset === 'paper' && series >= GPU_PAPER_SERIES;
}

export function samplingRepaysGpu({ preset, series }: ModelInfo, values: number): boolean {
  return preset === 'paper' ? series.length >= GPU_PAPER_SERIES : values >= GPU_SAMPLED_VALUES;
}

function findAdapter(signal: AbortSignal | undefined): Promise<Adapter> {
  return unlessAborted(() => (settings().inline ? Promise.resolve('none') : platform.adapter()), signal);
}

export async function requireGpu(signal: AbortSignal | undefined): Promise<void> {
  if ((await findAdapter(signal)) !== 'none') return;
  throw new ScoreGradError('webgpu-unavailable', 'WebGPU is not available here. Use the device "auto" or "cpu".');
}

/** Runs `job` on the device asked for. `auto` tries the GPU if that `repays`, and falls back with a note. */
export async function onDevice<T extends { notes: Note[] }>(
  { device = 'auto', signal }: Control,
  repays: boolean,
  job: (device: Device) => Promise<T>,
): Promise<T & { device: Device }> {
  const runOn = async (chosen: Device) => ({ ...(await job(chosen)), device: chosen });
  if (device === 'webgpu') await requireGpu(signal);
  else if (device === 'cpu' || !repays || (await findAdapter(signal)) !== 'hardware') return runOn('cpu');

  try {
    return await runOn('webgpu');
  } catch (error) {
    if (!(error instanceof ScoreGradError) || !DEVICE_FAULTS.includes(error.code)) throw error;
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
    return { ...result, notes: [...result.notes, note] };
  }
}
