// "What is the chance of passing this value?", answered by counting simulated futures.
import type { Forecast } from 'scoregrad-wasm';
import { div, el, fill, hint } from '../ui/dom.js';
import { choice, input } from '../ui/fields.js';
import { count, moment, percent, span, stepName, whole } from '../words.js';

/** A finite number of paths can never show that something is impossible or certain. */
function inWords(share: number, samples: number): string {
  const finest = Math.max(0.01, 1 / samples);
  if (share < finest) return `Under ${percent(finest)}`;
  return share > 1 - finest ? `Over ${percent(1 - finest)}` : percent(share);
}

/** `onThreshold` is given the value to mark on the chart, if there is one. */
export function createChance(
  { time, frequency, samples }: Forecast,
  onThreshold: (threshold: number | undefined) => void,
) {
  const side = choice('The total is', [
    ['above', 'Above'],
    ['below', 'Below'],
  ]);
  const limit = input('Threshold', { type: 'number', step: 'any' });
  const when = choice('When', [
    ['ever', `In at least one ${stepName(frequency)}`],
    ['end', `At the end (${moment(time.at(-1)!, frequency)})`],
    ['sum', `Added up over ${span(time.length, frequency)}`],
  ]);
  const answer = el('div', { className: 'answer', role: 'status' });
  let total: Forecast | undefined;

  function render(): void {
    const value = limit.control.valueAsNumber;
    const isAsked = Number.isFinite(value);
    onThreshold(isAsked && when.value() !== 'sum' ? value : undefined);
    if (!total || !isAsked) return fill(answer, hint('Enter a threshold, such as a target or a capacity.'));
    const threshold = side.value() === 'below' ? { below: value } : { above: value };
    const steps = when.value() === 'end' ? [time.length - 1] : undefined;
    const share =
      when.value() === 'sum' ? total.total().probability(threshold) : total.probability({ ...threshold, steps });
    fill(
      answer,
      el('strong', {}, inWords(share, samples)),
      el('p', {}, `It happens in ${whole(share * samples)} of ${count(samples, 'simulated future')}.`),
    );
  }

  return {
    root: el(
      'div',
      { className: 'stat', oninput: render },
      el('h3', {}, 'What is the chance?'),
      div('question', side.root, limit.root, when.root),
      answer,
    ),
    /** Asks the current question of another total. */
    ask(next: Forecast): void {
      total = next;
      render();
    },
  };
}
