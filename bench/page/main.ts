import { type Control, fit, type FitOptions, type Model, type Preset } from 'scoregrad-wasm';
import { waves } from '../../tests/support/tables.mjs';
import { compareSecondOpinion } from './second-opinion.js';
import { type Comparison, timeInto } from './timing.js';

const status = document.querySelector('#status')!;
const runs = document.querySelectorAll<HTMLButtonElement>('form button');
const stop = document.querySelector<HTMLButtonElement>('#stop')!;

async function describeAdapter(): Promise<string> {
  const adapter =
    'gpu' in navigator ? await navigator.gpu.requestAdapter({ powerPreference: 'high-performance' }) : null;
  if (!adapter) return 'This browser has no WebGPU adapter.';
  const { vendor, architecture, isFallbackAdapter } = adapter.info;
  return `WebGPU adapter: ${vendor} ${architecture}.${isFallbackAdapter ? ' It is a software one, so its times say nothing about a GPU.' : ''}`;
}

const compare: Comparison = async (fields, results, controlFor) => {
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
    const control = controlFor(device);
    const row = results.insertRow();
    row.insertCell().textContent = device;
    await timeInto(row, async () => (await train(control, 1)).forecast(table, { ...control, samples: 1 }));
    const model = await timeInto(row, () => train(control, Number(fields.get('steps'))));
    await timeInto(row, () => model.forecast(table, { ...control, samples }));
  }
};

function setRunning(isRunning: boolean): void {
  for (const run of runs) run.disabled = isRunning;
  stop.disabled = !isRunning;
}

function offer(id: string, comparison: Comparison): void {
  const form = document.querySelector<HTMLFormElement>(`#${id} form`)!;
  const results = document.querySelector<HTMLTableSectionElement>(`#${id} tbody`)!;
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    const controller = new AbortController();
    stop.onclick = () => controller.abort(new Error('Stopped.'));
    setRunning(true);
    results.replaceChildren();
    void comparison(new FormData(form), results, (device) => ({
      device,
      signal: controller.signal,
      onProgress: ({ stage, done, total }) => (status.textContent = `${device}: ${stage} ${done} of ${total}`),
    }))
      .then(
        () => 'Done.',
        (error: Error) => error.message,
      )
      .then((outcome) => {
        status.textContent = outcome;
        setRunning(false);
      });
  });
}

offer('models', compare);
offer('second-opinion', compareSecondOpinion);

document.querySelector('#adapter')!.textContent = await describeAdapter();
