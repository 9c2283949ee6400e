// "What is the chance of passing this value, and when?", answered by counting simulated futures.
import { computed } from '@preact/signals-core';
import type { FirstTime, Forecast } from 'scoregrad-wasm';
import { count, exactly, moment, percent, spanAhead, stepName, whole, withUnit } from '../../words.js';
import { questions } from '../inputs.js';
import { overSteps } from './figures.js';
import { subject, subjectForecast } from './results.js';

/** A finite number of paths can never show that something is impossible or certain. */
function inWords(share: number, samples: number): string {
  const finest = Math.max(0.01, 1 / samples);
  if (share < finest) return `Under ${percent(finest)}`;
  return share > 1 - finest ? `Over ${percent(1 - finest)}` : percent(share);
}

function dateInWords(first: FirstTime, of: Forecast, what: string): string | undefined {
  const [early, middle, late] = [0.05, 0.5, 0.95].map((level) => {
    const time = first.quantile(level);
    return time === null ? undefined : moment(time, of);
  });
  if (!early) return undefined;
  if (!middle) return `${what} could be as early as ${early}, but is more likely after the forecast ends, or never.`;
  if (early === late) return `${what} should be ${middle}.`;
  const range = late
    ? `with a 90% chance of ${early} to ${late}`
    : `and could be as early as ${early}, or after the forecast ends`;
  return `${what} should be about ${middle}, ${range}.`;
}

/** Until the user says otherwise, an amount is added up, and a level is watched at every step. */
export const when = computed(() => questions.when.value ?? (subject.value.aggregate === 'sum' ? 'sum' : 'ever'));

export const threshold = computed(() =>
  Number.isFinite(questions.threshold.value) ? questions.threshold.value : undefined,
);

export const chance = computed(() => {
  const [value, side, way, own] = [threshold.value, questions.side.value, when.value, subjectForecast.value];
  if (value === undefined) return undefined;
  const { time, frequency, samples } = own;
  const crossing = side === 'below' ? { below: value } : { above: value };
  const isBeyond = (figure: number) => (side === 'below' ? figure < value : figure > value);
  const share = way === 'ever' ? own.probability(crossing) : overSteps(own, way).filter(isBeyond).length / samples;

  const [horizon, step] = [spanAhead(own), stepName(frequency)];
  const [what, beyond] = [`“${subject.value.name}”`, `${side} ${withUnit(exactly(value), subject.value.unit)}`];
  const event = {
    ever: `${what} is ${beyond} in at least one single ${step} of the next ${horizon}`,
    last: `${what} is ${beyond} at the end, for ${moment(time.at(-1)!, own)} alone`,
    sum: `${what}, added up over the next ${horizon}, is ${beyond}`,
    mean: `${what}, averaged over the next ${horizon}, is ${beyond}`,
  }[way];
  const figure = inWords(share, samples);
  // A running total starts at nothing, so it has a date only for passing a value away from zero.
  const isRunning = way === 'sum' && isBeyond(value * 2);
  const first = `The first ${step} ${isRunning ? 'with a running total ' : ''}${beyond}`;
  return {
    figure,
    meaning: `The chance is ${figure.toLowerCase()} that ${event}. It happens in ${whole(share * samples)} of ${count(samples, 'simulated future')}.`,
    date:
      way === 'ever' || isRunning
        ? dateInWords(own.firstTime({ ...crossing, cumulative: isRunning }), own, first)
        : undefined,
  };
});
