// The settings that nobody has to touch.
import { type Advanced, choices, savedModel } from '../../state/inputs.js';
import { automaticPaths } from '../../state/plan/plan.js';
import {
  CORRECTORS,
  inSeconds,
  PREDICTORS,
  samplerComparison,
  samplerName,
  samplerVerdict,
  SDES,
  type Trial,
  varied,
} from '../../state/plan/samplers.js';
import { percent, score, whole } from '../../words.js';
import { bound, type Bound, NumberField, Select } from '../ui/fields.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { Hint, Notice, type Parent, Table } from '../ui/layout.js';

const DEFAULT = [undefined, 'Default'] as const;

const setting = <Key extends keyof Advanced>(key: Key): Bound<Advanced[Key]> => ({
  value: choices.advanced.value[key],
  onChange: (value) => (choices.advanced.value = { ...choices.advanced.value, [key]: value }),
});

const Group = ({ legend, disabled, children }: Parent & { legend: string; disabled?: boolean }) => (
  <fieldset disabled={disabled}>
    <legend>{legend}</legend>
    <div class="fields">{children}</div>
  </fieldset>
);

function Trials({ trials }: { trials: Trial[] }) {
  const rows = trials.map((trial) => [
    samplerName(trial.sampler.predictor),
    samplerName(trial.sampler.corrector),
    trial.sampler.steps,
    score(trial.crps),
    score(trial.crpsSum),
    percent(trial.coverage90),
    inSeconds(trial),
  ]);
  const header = [
    'Sampler',
    'Corrector',
    'Steps',
    'Error (CRPS)',
    'Error of the total',
    '90% band held',
    'Time to forecast',
  ];
  return (
    <>
      {samplerComparison.isOutdated.value && (
        <Notice tone="warning" text="This comparison is from before you changed the settings." />
      )}
      <p role="status">{samplerVerdict(trials)}</p>
      <Table label="Sampler comparison" header={header} rows={rows} />
    </>
  );
}

function Comparison() {
  const trials = samplerComparison.result.value;
  return (
    <fieldset>
      <legend>Sampler comparison</legend>
      <div class="stack">
        <Hint>
          Trains once on your earlier rows, then scores each variant on the latest ones and times it on this device. A
          lower error is better. This can take minutes.
        </Hint>
        <div class="inline">
          <Select
            label="Vary the"
            options={[
              ['predictor', 'Sampler'],
              ['corrector', 'Corrector'],
              ['steps', 'Number of steps'],
            ]}
            {...bound(varied)}
          />
          <JobButton job={samplerComparison}>Compare samplers</JobButton>
        </div>
        <JobStatus job={samplerComparison} failure="The comparison could not be made." />
        {trials && <Trials trials={trials} />}
      </div>
    </fieldset>
  );
}

export const AdvancedSettings = ({ offerGpu }: { offerGpu: boolean }) => (
  <>
    <Group legend="Learning" disabled={savedModel.value !== undefined}>
      <Select
        label="Preset"
        help="“Paper”, the published model, trains for many minutes."
        options={[
          [undefined, 'Default (fast)'],
          ['paper', 'Paper (many minutes)'],
        ]}
        {...setting('preset')}
      />
      <Select
        label="Noise process (SDE)"
        help="The stochastic differential equation that adds noise in training."
        options={[[undefined, SDES[0][1]], ...SDES.slice(1)]}
        {...setting('sde')}
      />
      <Select
        label="Encoder"
        help="How earlier steps are remembered."
        options={[DEFAULT, ['gru', 'GRU'], ['lstm', 'LSTM'], ['tcn', 'TCN'], ['attention', 'Attention']]}
        {...setting('encoder')}
      />
      <NumberField
        label="Training steps"
        help="Fewer is faster and rougher."
        whole={[1, 1_000_000]}
        placeholder="Automatic"
        {...setting('trainingSteps')}
      />
    </Group>
    <Group legend="Simulating">
      <Select
        label="Sampler"
        help="How noise becomes a possible future."
        options={[DEFAULT, ...PREDICTORS]}
        {...setting('predictor')}
      />
      <Select
        label="Corrector"
        help="A refinement after each sampler step."
        options={[DEFAULT, ...CORRECTORS]}
        {...setting('corrector')}
      />
      <NumberField
        label="Sampler steps"
        help="More is slower and more exact."
        whole={[1, 2000]}
        placeholder="Automatic"
        {...setting('samplerSteps')}
      />
      <NumberField
        label="Paths"
        help="More futures give steadier bands."
        whole={[1, 100_000]}
        placeholder={whole(automaticPaths.value ?? 100)}
        {...setting('samples')}
      />
    </Group>
    <Group legend="Running">
      <NumberField
        label="Seed"
        help="The same seed gives the same result."
        whole={[0, Number.MAX_SAFE_INTEGER]}
        placeholder="0"
        {...setting('seed')}
      />
      <Select
        label="Device"
        options={
          offerGpu
            ? [
                [undefined, 'Automatic'],
                ['cpu', 'Processor (CPU)'],
                ['webgpu', 'Graphics card (WebGPU)'],
              ]
            : [[undefined, 'Processor (CPU)']]
        }
        {...setting('device')}
      />
    </Group>
    <Comparison />
  </>
);
