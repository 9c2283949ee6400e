// What a second opinion will cost, before it starts. The rules are those of `crates/forecast/src/model/pretrained`.
import type { Consultation } from '../client/work.js';
import { ScoreGradError } from '../error.js';
import type { Settings } from '../settings.js';
import type { PretrainedCost } from '../types.js';
import { expected } from './published.js';
import { sourceOf, weightsStore } from './source.js';

const [PATCH, USUAL_CONTEXT, MOST_STEPS] = [16, 1120, 1024];
/** The weight is set on this many series at most, at 2 to 8 origins that make about this many forecasts. */
const WEIGHING = { series: 16, forecasts: 24 };
/** On one core of an ordinary laptop, to within a few times. */
const SECONDS = { token: 0.015, loading: 5 };
const MOST_CPU_SECONDS = 3600;

function cpuSeconds({ series, rows, horizon, forecasts, weighs }: Consultation): number {
  const steps = Math.min(horizon, MOST_STEPS);
  const context = Math.min(rows, Math.max(USUAL_CONTEXT, 3 * steps));
  const tokens = Math.ceil(context / PATCH) + 1 + Math.ceil(steps / PATCH);
  // Several series bring their hidden total with them.
  const shown = series > 1 ? series + 1 : series;
  const sample = Math.min(shown, WEIGHING.series);
  const origins = weighs ? Math.max(2, Math.min(8, Math.floor(WEIGHING.forecasts / sample))) : 0;
  return SECONDS.loading + SECONDS.token * tokens * (shown * forecasts + sample * origins);
}

/** The most that one measure of the job could be, with the others as they are. */
function most(job: Consultation, measure: 'series' | 'forecasts'): number {
  let [fits, tooMany] = [0, 2 ** 24];
  while (tooMany - fits > 1) {
    const middle = Math.floor((fits + tooMany) / 2);
    if (cpuSeconds({ ...job, [measure]: middle }) <= MOST_CPU_SECONDS) fits = middle;
    else tooMany = middle;
  }
  return fits;
}

export function refuseLongJob(job: Consultation): void {
  const seconds = cpuSeconds(job);
  if (seconds <= MOST_CPU_SECONDS) return;
  const [series, forecasts] = [most(job, 'series'), most(job, 'forecasts')];
  const ways = [
    series > 0 && `${series} series`,
    forecasts > 0 && `${forecasts} window${forecasts > 1 ? 's' : ''}`,
  ].filter(Boolean);
  const size = `${job.series} series${job.forecasts > 1 ? ` in ${job.forecasts} windows` : ''}`;
  const advice = ways.length > 0 ? `At most ${ways.join(', or ')} would fit in an hour.` : 'Ask for far fewer of both.';
  throw new ScoreGradError(
    'too-large',
    `With \`pretrained\`, ${size} would take the CPU about ${(seconds / 3600).toFixed(1)} hours. ${advice}`,
  );
}

export async function costOf(job: Consultation, settings: Settings): Promise<PretrainedCost> {
  const [source, { size }] = [sourceOf(settings), expected()];
  const stored = async () =>
    (
      await weightsStore()
        .open()
        .catch(() => undefined)
    )?.size ?? 0;
  return {
    source: source instanceof URL ? source.href : source.name,
    bytes: size,
    download: source instanceof URL ? Math.max(0, size - (await stored())) : 0,
    seconds: Math.ceil(cpuSeconds(job)),
    mostSeries: most(job, 'series'),
  };
}
