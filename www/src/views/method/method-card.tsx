// "How it works": the method's demo, apart from the results.
import { useEffect, useRef } from 'preact/hooks';
import { showMethodOnSample } from '../../state/actions.js';
import { showing } from '../../state/inputs.js';
import type { Outcome } from '../../state/plan/outcome.js';
import { CORRECTORS, PREDICTORS, SDES, STEP_COUNTS } from '../../state/plan/samplers.js';
import { demo, type Demo, demoChoices, tracing } from '../../state/results/method.js';
import { moment } from '../../words.js';
import { asOptions, type Bound, Select } from '../ui/fields.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { Button, Notice } from '../ui/layout.js';
import { Player } from './player.js';

const PAPER = 'https://arxiv.org/abs/2106.10121';

const Link = ({ href, children }: { href: string; children: string }) => (
  <a href={href} target="_blank" rel="noopener">
    {children}
  </a>
);

function Story({ of: { forecast } }: { of: Outcome }) {
  // The single file has no site beside it.
  const hasBench = location.protocol !== 'file:' && typeof ASSETS_FOLDER === 'string';
  return (
    <div class="stack tight">
      <h3>From noise to a joint forecast</h3>
      <p>
        First, a small model learns each series’ level, seasons and drivers. What it cannot foresee are the surprises.
      </p>
      <p>
        Straight-line links catch much of how the series’ surprises go together. A score network learns the rest: a
        stochastic differential equation (SDE) adds noise to past surprises, and the network learns which way leads
        back.
      </p>
      <p>
        To forecast, the sampler starts from linked noise and follows the network back, as shown here for{' '}
        {moment(forecast.time[0]!, forecast)}. A tilted cloud means that the two series rise and fall together.
      </p>
      <p>
        This is repeated for each later step. The bands, totals and chances on this page are counted from the resulting
        futures.
      </p>
      <p>
        The method follows <Link href={PAPER}>the ScoreGrad paper</Link>.
        {hasBench && (
          <>
            {' '}
            You can also <Link href="bench/">time it on your processor and graphics card</Link>.
          </>
        )}
      </p>
    </div>
  );
}

function Sampler({ of, settings }: { of: Outcome; settings: Demo }) {
  const setting = <Key extends keyof Demo>(key: Key): Bound<Demo[Key]> => ({
    value: settings[key],
    onChange: (value) => (demoChoices.value = { ...demoChoices.value, [key]: value }),
  });
  useEffect(() => {
    void tracing.run();
    return tracing.stop;
  }, [of, settings]);
  const [trace, series] = [tracing.result.value, asOptions(of.forecast.series)];
  return (
    <div class="method">
      <div class="stack">
        {trace && <Player key={trace} trace={trace} />}
        <JobStatus job={tracing} failure="The sampler could not be run." isQuiet />
        {tracing.failure.value && <JobButton job={tracing}>Run the sampler</JobButton>}
      </div>
      <div class="stack">
        <Story of={of} />
        <div class="fields compact">
          <Select label="Across" options={series} {...setting('across')} />
          <Select label="Up" options={series} {...setting('up')} />
          <Select label="SDE" options={SDES} {...setting('sde')} />
          <Select label="Steps" options={STEP_COUNTS.map((count) => [count, String(count)])} {...setting('steps')} />
          <Select
            label="Predictor moves"
            options={PREDICTORS.filter(([name]) => name !== 'none' && name !== 'ancestral')}
            {...setting('predictor')}
          />
          <Select label="Corrector moves" options={CORRECTORS} {...setting('corrector')} />
        </div>
      </div>
    </div>
  );
}

export function MethodCard({ of }: { of: Outcome }) {
  const isOpen = showing.method.value;
  const root = useRef<HTMLElement>(null);
  const hasTrace = tracing.result.value !== undefined;
  useEffect(() => void (isOpen && root.current!.scrollIntoView()), [isOpen, hasTrace]);
  return (
    <section class="card stack" aria-label="How it works" ref={root}>
      <div class="card-head">
        <h2>How it works</h2>
        <p class="summary">Watch the real sampler turn noise into a forecast of your series.</p>
        <button type="button" aria-expanded={isOpen} onClick={() => (showing.method.value = !isOpen)}>
          {isOpen ? 'Hide the demo' : 'Show the demo'}
        </button>
      </div>
      {isOpen && demo.value && <Sampler of={of} settings={demo.value} />}
      {isOpen && !demo.value && (
        <>
          <Story of={of} />
          <Notice text="The animation needs two series, and this forecast has one. A sample would replace your results.">
            <Button onClick={showMethodOnSample}>Show it on a sample</Button>
          </Notice>
        </>
      )}
    </section>
  );
}
