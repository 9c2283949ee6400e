// "What is the chance of passing this value?", answered by counting simulated futures.
import type { Forecast } from 'scoregrad-wasm';
import type { Combine } from '../data/measures.js';
import { div, el, fill, hint } from '../ui/dom.js';
import { choice, input } from '../ui/fields.js';
import { count, moment, percent, span, stepName, whole, withUnit } from '../words.js';
import { overPeriod } from './figures.js';
import type { Subject } from './subject.js';

/** A finite number of paths can never show that something is impossible or certain. */
function inWords(share: number, samples: number): string {
  const finest = Math.max(0.01, 1 / samples);
  if (share < finest) return `Under ${percent(finest)}`;
  return share > 1 - finest ? `Over ${percent(1 - finest)}` : percent(share);
}

/** `onThreshold` is given the value to mark on the chart, if there is one. */
export function createChance(forecast: Forecast, onThreshold: (threshold: number | undefined) => void) {
  const { time, frequency, samples } = forecast;
  const [horizon, end] = [span(time.length, frequency), moment(time.at(-1)!, forecast)];
  const side = choice('The total is', [
    ['above', 'Above'],
    ['below', 'Below'],
  ]);
  const limit = input('Threshold', { type: 'number', step: 'any' });
  const when = choice<Combine | 'ever'>('When', [
    ['ever', `In at least one ${stepName(frequency)}`],
    ['last', `At the end (${end})`],
    ['sum', `Added up over ${horizon}`],
    ['mean', `Averaged over ${horizon}`],
  ]);
  const answer = el('div', { className: 'answer', role: 'status' });
  let asked: { subject: Subject; total: Forecast } | undefined;
  let hasPickedWhen = false;

  function render(): void {
    const [value, way] = [limit.control.valueAsNumber, when.value()!];
    const isAsked = Number.isFinite(value);
    onThreshold(isAsked && way !== 'sum' ? value : undefined);
    if (!asked || !isAsked) return fill(answer, hint('Enter a threshold, such as a target or a capacity.'));
    const {
      subject: { name, parts, measure },
      total,
    } = asked;
    const isBelow = side.value() === 'below';
    const share =
      way === 'ever'
        ? total.probability(isBelow ? { below: value } : { above: value })
        : overPeriod(total, name, way).filter((figure) => (isBelow ? figure < value : figure > value)).length / samples;
    const what = parts.length > 1 ? `the t${name.slice(1)}` : `“${name}”`;
    const beyond = `${side.value()} ${withUnit(value.toLocaleString(undefined, { maximumFractionDigits: 20 }), measure.unit)}`;
    const event = {
      ever: `${what} is ${beyond} in at least one single ${stepName(frequency)} of the next ${horizon}`,
      last: `${what} is ${beyond} at the end, for ${end} alone`,
      sum: `${what}, added up over the next ${horizon}, is ${beyond}`,
      mean: `${what}, averaged over the next ${horizon}, is ${beyond}`,
    }[way];
    const chance = inWords(share, samples);
    const counted = `It happens in ${whole(share * samples)} of ${count(samples, 'simulated future')}.`;
    fill(
      answer,
      el('strong', {}, chance),
      el('p', {}, `The chance is ${chance.toLowerCase()} that ${event}. ${counted}`),
    );
  }

  when.control.oninput = () => (hasPickedWhen = true);
  return {
    root: el(
      'div',
      { className: 'stat', oninput: render },
      el('h3', {}, 'What is the chance?'),
      div('question', side.root, limit.root, when.root),
      answer,
    ),
    /** Asks the current question of another total. Until the user says otherwise, it is about the figure beside it. */
    ask(subject: Subject, total: Forecast): void {
      asked = { subject, total };
      if (!hasPickedWhen) when.set(subject.measure.combine);
      render();
    },
  };
}
