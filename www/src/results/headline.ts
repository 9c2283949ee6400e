// The forecast in a sentence: the whole period's figure, against the last period and last year.
import { choice } from '../ui/fields.js';
import { growth, listed, moment, span } from '../words.js';
import { actual, changeFrom, exactWriterFor, overPeriod, pastPeriods, rangeOf, writerFor } from './figures.js';
import type { Session } from './session.js';
import type { Subject } from './subject.js';

/** Says what a period's figure is: `total over the next 28 days`. */
export function figureName({ forecast }: Session, { measure: { combine } }: Subject): string {
  const { time, frequency } = forecast;
  if (combine === 'last') return `value at the end (${moment(time.at(-1)!, forecast)})`;
  return `${combine === 'sum' ? 'total' : 'average'} over the next ${span(time.length, frequency)}`;
}

export function headline(session: Session, subject: Subject) {
  const { name, history, measure } = subject;
  const { time, frequency } = session.forecast;
  const range = rangeOf(overPeriod(subject.of(session.forecast), name, measure.combine));
  const [write, exact] = [writerFor(range, measure.unit), exactWriterFor(range, measure.unit)];
  const { latest, yearBefore } = pastPeriods(session.history, session.forecast);

  function against(rows: number[], when: string): string[] {
    const before = actual(
      rows.map((row) => history.columns[0]!.values[row]!),
      measure.combine,
    );
    if (Number.isNaN(before)) return [];
    const change = changeFrom(before, range.median, measure);
    if (Number.isNaN(change)) return [`against ${exact(before)} ${when}`];
    const size = growth(change).replace(/^[+\-−]/, '');
    return [
      `${Math.abs(change) < 0.0005 ? 'level with' : `${size} ${change > 0 ? 'above' : 'below'}`} the ${exact(before)} ${when}`,
    ];
  }

  const lately = measure.combine === 'last' ? 'of the latest row' : `of the last ${span(time.length, frequency)}`;
  const past = [
    ...against(latest, lately),
    ...(yearBefore[0] === latest[0] ? [] : against(yearBefore, 'of a year earlier')),
  ];
  return {
    figure: write(range.median),
    range: `${write(range.low)} to ${write(range.high)}`,
    comparison: past.length > 0 ? `That is ${listed(past)}.` : '',
  };
}

/** The control for how a series is combined over time. It holds for all like series, and in every tab. */
export function createCombineChoice(session: Session, current: () => string | undefined) {
  const field = choice('Over time', [
    ['sum', 'Add up (sales, rain)'],
    ['mean', 'Average (prices, staff)'],
    ['last', 'Last value (balances)'],
  ]);
  field.control.onchange = () => session.setCombine(current()!, field.value()!);
  return { root: field.root, refresh: () => field.set(session.measureOf(current()!).combine) };
}
