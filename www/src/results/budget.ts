// The forecast by week, month or quarter, with what has already happened and last year beside each period.
import { type Period, PERIODS } from '../calendar/dates.js';
import { button, div, el, fill, hint, offer, table } from '../ui/dom.js';
import { choice } from '../ui/fields.js';
import { noteList } from '../ui/notices.js';
import { capitalised, DAY, growth, roughLength, stepOf } from '../words.js';
import { createActuals } from './actuals.js';
import { changeFrom, exactWriterFor, FIGURES, rangeOf, writerFor } from './figures.js';
import { createCombineChoice } from './headline.js';
import type { Session, Tab } from './session.js';
import { createSubjectChoice } from './subject.js';

export const BUDGET = 'Budget';

const FINISHED_PERIODS = 2;

/** Those that whole steps fit into, and that a forecast could reach the end of. */
function periodsFor({ frequency, ahead }: Session): Period[] {
  const step = roughLength(frequency);
  const inMonths = ['month', 'quarter', 'year'].includes(stepOf(frequency).unit);
  return PERIODS.filter(({ frequency: own }) => {
    const length = roughLength(own);
    const isReached = length <= Math.max(DAY, ahead.at(-1)! - ahead[0]!);
    return step <= length && (!inMonths || length % step === 0) && (step < DAY || length > DAY) && isReached;
  });
}

export const budgetTab: Tab = (session) => {
  const { forecast, ahead, loaded } = session;
  const periods = periodsFor(session);
  if (periods.length === 0)
    return el('p', { className: 'empty' }, 'These rows cannot be grouped into days, weeks, months or years.');

  const actuals = createActuals(session);
  const subject = createSubjectChoice(session, render);
  const period = choice(
    'Period',
    periods.map((one) => [one, `${capitalised(one.name)}s`]),
  );
  const combine = createCombineChoice(session, () => subject.current().parts[0]);
  const result = div('stack');

  /** Says which period the forecast stops inside, if any, and offers to finish it. */
  function unfinished({ start, label, name }: Period, lastWhole: number | undefined) {
    const last = start(actuals.dateOf(forecast.time.at(-1)!));
    if (last === lastWhole) return undefined;
    const steps = ahead.findIndex((time) => actuals.dateOf(time) >= start(last, 1));
    if (steps === forecast.time.length) return undefined;
    const finish = () => session.lookAhead(steps, BUDGET);
    return offer(
      `The forecast ends part-way through a ${name} (${label(last)}), so that one is left out.`,
      steps > 0 && !loaded && button(`Forecast to the end of that ${name}`, finish),
    );
  }

  function render(): void {
    const [chosen, by] = [subject.current(), period.value()!];
    const { name, history, measure } = chosen;
    const resampled = chosen.of(forecast).resample(by.frequency, { history, aggregate: measure.combine });
    const ranges = Array.from(resampled.time, (_, step) => rangeOf(resampled.total({ steps: [step] }).values));
    const whole = (start: number) => actuals.whole(chosen, start, by.start(start, 1));
    const spread = ranges.at(-1) ?? { low: 0, median: 0, high: 0 };
    const [write, exact] = [writerFor(spread, measure.unit), exactWriterFor(spread, measure.unit)];
    const besideLastYear = (start: number, now: number) => {
      const before = whole(by.start(start, -by.perYear));
      return [exact(before), growth(changeFrom(before, now, measure))];
    };

    const current = by.start(actuals.dateOf(forecast.time[0]!));
    const finished = Array.from({ length: FINISHED_PERIODS }, (_, at) => by.start(current, at - FINISHED_PERIODS))
      .filter((start) => !Number.isNaN(whole(start)))
      .map((start) => [by.label(start), exact(whole(start)), 'Finished', '–', ...besideLastYear(start, whole(start))]);
    const coming = ranges.map(({ low, median, high }, step) => {
      const start = resampled.time[step]!;
      const soFar = actuals.soFar(chosen, start, by.start(start, 1));
      const expected = el('strong', {}, write(median));
      return [
        by.label(start),
        exact(soFar),
        expected,
        `${write(low)} to ${write(high)}`,
        ...besideLastYear(start, median),
      ];
    });

    const title = `${name}: ${FIGURES[measure.combine].toLowerCase()} by ${by.name}`;
    const header = [capitalised(by.name), 'Actual so far', 'Expected', '90% range', 'Last year', 'Change'];
    const said = new Set(forecast.notes.map(({ message }) => message));
    const rest = unfinished(by, resampled.time.at(-1));
    const notes = resampled.notes.filter(({ message }) => !said.has(message));
    combine.refresh();
    fill(
      result,
      el('h3', {}, title),
      finished.length + coming.length > 0 && table(title, header, [...finished, ...coming]),
      rest,
      hint(
        '“Expected” is the median for the whole period, with the actuals so far included. Ranges cannot be added up, so choose a longer period for a longer total.',
      ),
      // The offer above already tells of the last period.
      noteList(
        rest
          ? notes.toSpliced(
              notes.findLastIndex(({ code }) => code === 'partial-period'),
              1,
            )
          : notes,
      ),
    );
  }

  const reach = forecast.time.at(-1)! - forecast.time[0]! + roughLength(forecast.frequency);
  const usual = reach >= 27 * DAY ? 'month' : reach >= 7 * DAY ? 'week' : 'day';
  period.set(periods.find(({ name }) => name === (session.kept.period ?? usual)));
  period.control.onchange = () => {
    session.kept.period = period.value()!.name;
    render();
  };
  session.onUpdate(render);
  render();
  return div('stack', div('inline', subject.root, period.root, combine.root), result);
};
