import { type Control, fit, type FitOptions, type Model, type Preset } from 'scoregrad-wasm';
import { waves } from '../../tests/support/tables.mjs';

const form = document.querySelector('form')!;
const results = document.querySelector('tbody')!;
const status = document.querySelector('#status')!;
const run = document.querySelector<HTMLButtonElement>('#run')!;
const stop = document.querySelector<HTMLButtonElement>('#stop')!;

async function describeAdapter(): Promise<string> {
  const adapter =
    'gpu' in navigator ? await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' }) : null;
  if (!adapter) return 'This browser has no WebGPU adapter.';
  const { vendor, architecture, isFallbackAdapter } = adapter.info;
  return `WebGPU adapter: ${vendor} ${architecture}.${isFallbackAdapter ? ' It is a software one, so its times say nothing about a GPU.' : ''}`;
}

async function timeInto<T>(row: HTMLTableRowElement, job: () => Promise<T>): Promise<T> {
  const started = performance.now();
  const result = await job();
  row.insertCell().textContent = ((performance.now() - started) / 1000).toFixed(2);
  return result;
}

async function compare(fields: FormData, signal: AbortSignal): Promise<void> {
  const table = waves({ rows: 720, series: Number(fields.get('series')) });
  const samples = Number(fields.get('samples'));
  const train = (control: Control, steps: number): Promise<Model> => {
    const options: FitOptions = {
      ...control,
      horizon: 24,
      preset: fields.get('preset') as Preset,
      training: { steps },
    };
    return fit(table, options);
  };

  for (const device of ['cpu', 'webgpu'] as const) {
    const control: Control = {
      device,
      signal,
      onProgress: ({ stage, done, total }) => (status.textContent = `${device}: ${stage} ${done} of ${total}`),
    };
    const row = results.insertRow();
    row.insertCell().textContent = device;
    await timeInto(row, async () => (await train(control, 1)).forecast(table, { ...control, samples: 1 }));
    const model = await timeInto(row, () => train(control, Number(fields.get('steps'))));
    await timeInto(row, () => model.forecast(table, { ...control, samples }));
  }
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  const controller = new AbortController();
  stop.onclick = () => controller.abort(new Error('Stopped.'));
  [run.disabled, stop.disabled] = [true, false];
  results.replaceChildren();
  void compare(new FormData(form), controller.signal)
    .then(
      () => 'Done.',
      (error: Error) => error.message,
    )
    .then((outcome) => {
      status.textContent = outcome;
      [run.disabled, stop.disabled] = [false, true];
    });
});

document.querySelector('#adapter')!.textContent = await describeAdapter();
