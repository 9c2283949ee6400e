// The settings that nobody has to touch. Whatever is left on its default is not sent.
import type { FitOptions, SampleOptions } from 'scoregrad-wasm';
import { div, el } from '../ui/dom.js';
import { choice, wholeNumber } from '../ui/fields.js';

const DEFAULT: [undefined, string] = [undefined, 'Default'];

export const PREDICTORS = [
  ['exponential', 'Exponential'],
  ['probability-flow', 'Probability flow'],
  ['euler-maruyama', 'Euler-Maruyama'],
  ['reverse-diffusion', 'Reverse diffusion'],
  ['ancestral', 'Ancestral'],
  ['none', 'None'],
] as const;

export const CORRECTORS = [
  ['none', 'None'],
  ['langevin', 'Langevin'],
  ['annealed-langevin', 'Annealed Langevin'],
] as const;

const group = (legend: string, fields: Record<string, { root: HTMLElement }>) =>
  el('fieldset', {}, el('legend', {}, legend), div('fields', ...Object.values(fields).map(({ root }) => root)));

export function createAdvanced(offerGpu: boolean) {
  const learning = {
    preset: choice(
      'Preset',
      [
        [undefined, 'Default (fast)'],
        ['paper', 'Paper (many minutes)'],
      ],
      '“Paper”, the published model, trains for many minutes.',
    ),
    sde: choice(
      'Noise process (SDE)',
      [
        [undefined, 'VP (default)'],
        ['ve', 'VE'],
        ['sub-vp', 'Sub-VP'],
      ],
      'Variance preserving or exploding.',
    ),
    encoder: choice(
      'Encoder',
      [DEFAULT, ['gru', 'GRU'], ['lstm', 'LSTM'], ['tcn', 'TCN'], ['attention', 'Attention']],
      'How earlier steps are remembered.',
    ),
    steps: wholeNumber('Training steps', 1, 1_000_000, 'Automatic', 'Fewer is faster and rougher.'),
  };
  const simulating = {
    predictor: choice('Sampler', [DEFAULT, ...PREDICTORS], 'How noise becomes a possible future.'),
    corrector: choice('Corrector', [DEFAULT, ...CORRECTORS], 'A refinement after each sampler step.'),
    steps: wholeNumber('Sampler steps', 1, 2000, 'Automatic', 'More is slower and more exact.'),
    samples: wholeNumber('Paths', 1, 100_000, '100', 'More futures give steadier bands.'),
  };
  const running = {
    seed: wholeNumber('Seed', 0, Number.MAX_SAFE_INTEGER, '0', 'The same seed gives the same result.'),
    device: choice(
      'Device',
      offerGpu
        ? [
            [undefined, 'Automatic'],
            ['cpu', 'Processor (CPU)'],
            ['webgpu', 'Graphics card (WebGPU)'],
          ]
        : [['cpu', 'Processor (CPU)']],
    ),
  };
  const learningGroup = group('Learning', learning);
  const control = () => ({ seed: running.seed.value(), device: running.device.value() });

  return {
    root: div('stack', learningGroup, group('Simulating', simulating), group('Running', running)),
    lockLearning: (locked: boolean) => (learningGroup.disabled = locked),
    training: (): Partial<FitOptions> => ({
      ...control(),
      preset: learning.preset.value(),
      sde: learning.sde.value(),
      encoder: learning.encoder.value(),
      training: { steps: learning.steps.value() },
    }),
    sampling: (): SampleOptions => ({
      ...control(),
      samples: simulating.samples.value(),
      sampler: {
        predictor: simulating.predictor.value(),
        corrector: simulating.corrector.value(),
        steps: simulating.steps.value(),
      },
    }),
  };
}
