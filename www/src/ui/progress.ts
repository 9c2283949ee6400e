// Shows how far a job has come: its stage, the time left, the loss and the device.
import type { Progress } from 'scoregrad-wasm';
import { duration, percent, score } from '../words.js';
import { button, div, el, fill, hint } from './dom.js';
import { sparkline } from './sparkline.js';

const STAGES: Record<string, string> = {
  prepare: 'Preparing the data',
  'train-scaling': 'Learning the trends and seasons',
  'train-score': 'Learning how the surprises are linked',
  sample: 'Simulating possible futures',
  evaluate: 'Comparing with what happened',
};

export const DEVICES = { cpu: 'processor (CPU)', webgpu: 'graphics card (WebGPU)' };

/** An estimate from less time than this is mostly noise. */
const SETTLING_MS = 400;
const MOST_LOSSES = 240;

export function createProgress(onCancel: () => void) {
  const title = el('strong', { role: 'status' }, 'Starting');
  const bar = el('progress', { ariaLabel: 'Progress of this stage' });
  const timeLeft = el('span', {});
  const device = el('span', {});
  const curve = el('div', { className: 'loss', role: 'img', hidden: true });
  const root = div(
    'progress',
    div('progress-main', title, bar, hint(timeLeft, device)),
    curve,
    button('Cancel', onCancel),
  );

  let stage = { name: '', since: 0, from: 0, losses: [] as number[] };
  let frame = 0;

  function paint({ done, total, device: used }: Progress): void {
    const elapsed = performance.now() - stage.since;
    const seconds = ((elapsed / 1000) * (total - done)) / (done - stage.from);
    const share = total > 0 ? done / total : 0;
    bar.value = share;
    timeLeft.textContent = `${percent(share)}, ${elapsed > SETTLING_MS && Number.isFinite(seconds) ? `about ${duration(seconds)} left in this stage` : 'working out the time left'}`;
    if (used) device.textContent = `On your ${DEVICES[used]}`;

    const { losses } = stage;
    if (losses.length < 2) return;
    const stride = Math.ceil(losses.length / MOST_LOSSES);
    curve.hidden = false;
    curve.ariaLabel = `Training loss, from ${score(losses[0]!)} to ${score(losses.at(-1)!)}`;
    fill(curve, sparkline(losses.filter((_, at) => at % stride === 0)), hint(`Training loss ${score(losses.at(-1)!)}`));
  }

  function report(progress: Progress): void {
    if (progress.stage !== stage.name || progress.done < stage.from) {
      stage = { name: progress.stage, since: performance.now(), from: progress.done, losses: [] };
      title.textContent = STAGES[progress.stage] ?? 'Working';
    }
    if (progress.loss !== undefined) stage.losses.push(progress.loss);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => paint(progress));
  }

  return { root, report };
}
