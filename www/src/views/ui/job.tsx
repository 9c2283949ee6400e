// The button that starts a long job, and the place for its progress and its error.
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { JobState, Stage } from '../../state/core/job.js';
import { duration, percent, score } from '../../words.js';
import { Button, Hint, keepingFocus, type Parent } from './layout.js';
import { ErrorNotice } from './notices.js';
import { Sparkline } from './sparkline.js';

const STAGES: Record<string, string> = {
  prepare: 'Preparing the data',
  'train-scaling': 'Learning the trends and seasons',
  'train-score': 'Learning how the surprises are linked',
  download: 'Downloading the second opinion’s weights',
  'load-weights': 'Checking and loading the weights',
  pretrained: 'Asking for the second opinion',
  sample: 'Simulating possible futures',
  evaluate: 'Comparing with what happened',
};

export const DEVICES = { cpu: 'processor (CPU)', webgpu: 'graphics card (WebGPU)' };

/** An estimate from less time than this is mostly noise. */
const SETTLING_MS = 400;
const MOST_LOSSES = 240;

function timeLeft({ since, from, done, total }: Stage): string {
  const elapsed = performance.now() - since;
  const seconds = ((elapsed / 1000) * (total - done)) / (done - from);
  const isKnown = elapsed > SETTLING_MS && Number.isFinite(seconds);
  return isKnown ? `about ${duration(seconds)} left in this stage` : 'working out the time left';
}

function Losses({ losses }: { losses: number[] }) {
  const [stride, latest] = [Math.ceil(losses.length / MOST_LOSSES), score(losses.at(-1)!)];
  return (
    <div class="loss" role="img" aria-label={`Training loss, from ${score(losses[0]!)} to ${latest}`}>
      <Sparkline history={losses.filter((_, at) => at % stride === 0)} />
      <Hint>Training loss {latest}</Hint>
    </div>
  );
}

function Progress({ job, isQuiet }: { job: JobState; isQuiet?: boolean }) {
  const stage = job.stage.value;
  const share = stage && (stage.total > 0 ? stage.done / stage.total : 0);
  const root = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void (isQuiet || root.current!.scrollIntoView({ block: 'nearest' })), []);
  return (
    <div class="progress" ref={root}>
      <div class="progress-main">
        <strong role="status">{stage ? (STAGES[stage.stage] ?? 'Working') : 'Starting'}</strong>
        <progress aria-label="Progress of this stage" value={share} />
        <Hint>
          <span>{stage && `${percent(share!)}, ${timeLeft(stage)}`}</span>
          <span>{stage?.device && `On your ${DEVICES[stage.device]}`}</span>
        </Hint>
      </div>
      {stage && stage.losses.length > 1 && <Losses losses={[...stage.losses]} />}
      <Button onClick={keepingFocus(job.cancel)}>Cancel</Button>
    </div>
  );
}

/** `failure` heads an error. A job that starts by itself is quiet, and does not scroll the page. */
export function JobStatus({ job, failure, isQuiet }: { job: JobState; failure: string; isQuiet?: boolean }) {
  if (job.isRunning.value) return <Progress job={job} isQuiet={isQuiet} />;
  const failed = job.failure.value;
  if (!failed) return null;
  if (!failed.isCancelled) return <ErrorNotice title={failure} error={failed.error} />;
  return (
    <p class="hint" role="status">
      Cancelled. Your data and settings are as you left them.
    </p>
  );
}

export function JobButton({
  job,
  start = job.run,
  children,
  class: own,
}: Parent & { job: JobState; start?: () => unknown; class?: string }) {
  const isRunning = job.isRunning.value;
  return (
    <Button class={own} aria-disabled={isRunning || undefined} onClick={() => isRunning || start()}>
      {children}
    </Button>
  );
}
