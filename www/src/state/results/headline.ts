// The forecast in a sentence: the whole period's figure, against the last period and last year.
import { computed } from '@preact/signals-core';
import type { Aggregate, Forecast } from 'scoregrad-wasm';
import { growth, listed, moment, spanAhead } from '../../words.js';
import { changeFrom, FIGURES, overSteps, rangeOf, writersFor } from './figures.js';
import { actuals, subject, subjectActuals, subjectForecast } from './results.js';

/** Says what a period's figure is: `total over the next 28 days`. */
export function figureName(of: Forecast, aggregate: Aggregate): string {
  if (aggregate === 'last') return `value at the end (${moment(of.time.at(-1)!, of)})`;
  return `${FIGURES[aggregate]} over the next ${spanAhead(of)}`;
}

export const headline = computed(() => {
  const [own, { aggregate, unit }] = [subjectForecast.value, subject.value];
  const range = rangeOf(overSteps(own, aggregate));
  const write = writersFor(range, unit);
  const { latest, yearBefore } = actuals.value.pastPeriods(own.time);
  const lately = aggregate === 'last' ? 'the latest row' : `the last ${spanAhead(own)}`;
  const past = [
    { rows: latest, of: `of ${lately}`, when: `in ${lately}` },
    { rows: yearBefore, of: 'of a year earlier', when: 'a year earlier' },
  ].flatMap(({ rows, ...words }) => {
    const { comparable, mark } = subjectActuals.value.inRows(rows);
    const change = changeFrom(comparable, range.median, unit);
    return Number.isNaN(comparable)
      ? []
      : { ...words, change, figure: write.exact(comparable), mark: mark ? ` (${mark})` : '' };
  });

  function relative({ change, figure, of, mark }: (typeof past)[number]): string {
    const size = growth(change).replace(/^[+\-−]/, '');
    return `${Math.abs(change) < 0.0005 ? 'level with' : `${size} ${change > 0 ? 'above' : 'below'}`} the ${figure} ${of}${mark}`;
  }
  const comparison = past.every(({ change }) => !Number.isNaN(change))
    ? `That is ${listed(past.map(relative))}.`
    : `It was ${listed(past.map(({ figure, when, mark }) => `${figure} ${when}${mark}`))}.`;
  const sentence = `The ${figureName(own, aggregate)} should be about ${write.rounded(range.median)}, with a 90% chance of ${write.range(range)}.`;
  return past.length > 0 ? `${sentence} ${comparison}` : sentence;
});
