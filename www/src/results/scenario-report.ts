// A scenario beside the baseline. Both use the same random draws, so their paths are compared in pairs.
import type { Forecast } from 'scoregrad-wasm';
import { button, div, el, fill, hint, stat, table } from '../ui/dom.js';
import { noteList } from '../ui/notices.js';
import { capitalised, growth, signed } from '../words.js';
import { saveCsv } from './exports.js';
import { changeFrom, overPeriod, type Range, rangeOf, writerFor } from './figures.js';
import { figureName } from './headline.js';
import type { Session } from './session.js';
import { createSubjectChoice } from './subject.js';

const MOST_LISTED = 10;

function compare(session: Session, baseline: Forecast, scenario: Forecast, name: string, like: string) {
  const measure = session.measureOf(like);
  const [before, after] = [baseline, scenario].map((one) => overPeriod(one, name, measure.combine)) as [
    Float64Array,
    Float64Array,
  ];
  const [base, changed, difference] = [before, after, after.map((value, path) => value - before[path]!)].map(
    rangeOf,
  ) as [Range, Range, Range];
  const write = writerFor(base, measure.unit);
  const change = (value: number) => signed(write(value));
  return {
    name,
    size: Math.abs(difference.median) / (base.high - base.low || 1),
    figures: [write(base.median), write(changed.median), change(difference.median)],
    ranges: [
      `${write(base.low)} to ${write(base.high)}`,
      `${write(changed.low)} to ${write(changed.high)}`,
      `${change(difference.low)} to ${change(difference.high)}`,
    ],
    share: growth(changeFrom(base.median, base.median + difference.median, measure)),
  };
}

export function createComparison(session: Session) {
  const { forecast } = session;
  const subject = createSubjectChoice(session, render);
  const panel = session.chartPanel();
  const [title, cards, others] = [el('h3', {}), el('div', { className: 'stats', role: 'status' }), div('stack')];
  const save = button('Scenario as CSV', () => saveCsv(scenario!.toCsv(), session.name, '-scenario.csv'));
  const root = div('stack ruled', div('inline', subject.root, save), title, cards, panel.root, others);
  let scenario: Forecast | undefined;
  root.hidden = true;

  const ranked = (of: Forecast) =>
    forecast.series.map((name) => compare(session, forecast, of, name, name)).sort((a, b) => b.size - a.size);

  function render(): void {
    if (!scenario) return;
    const chosen = subject.current();
    const [baseline, changed] = [chosen.of(forecast), chosen.of(scenario)];
    const { figures, ranges, share } = compare(session, baseline, changed, chosen.name, chosen.parts[0]!);
    const labels = ['Baseline', 'Scenario', share === '–' ? 'Difference' : `Difference (${share})`];
    title.textContent = capitalised(figureName(session, chosen));
    fill(cards, ...labels.map((label, at) => stat(label, figures[at]!, `90% range: ${ranges[at]}`)));
    panel.show(
      { series: chosen.name, history: chosen.history, forecast: changed, baseline, unit: chosen.measure.unit },
      'The bands are the scenario’s, and the dashed line is the baseline’s median.',
    );

    const { time } = chosen.history;
    panel.zoom({
      from: time[Math.max(0, time.length - Math.max(12, forecast.time.length))]!,
      to: forecast.time.at(-1)!,
    });

    const rows = ranked(scenario)
      .slice(0, MOST_LISTED)
      .map((row) => [row.name, ...row.figures, row.ranges[2], row.share]);
    const said = new Set(forecast.notes.map(({ message }) => message));
    fill(
      others,
      rows.length > 1 &&
        table(
          'The series that change most',
          ['Changes most', 'Baseline', 'Scenario', 'Difference', 'Its 90% range', 'Change'],
          rows,
        ),
      hint(
        'The model repeats what went together in your history, which need not be cause and effect. The difference’s range allows for chance, but not for an effect that was learned wrongly.',
      ),
      noteList(scenario.notes.filter(({ message }) => !said.has(message))),
    );
  }

  session.onUpdate(render);
  return {
    root,
    /** Opens at the series that changes most, other than those that were set. */
    show(next: Forecast, set: string[]): void {
      const order = ranked(next);
      scenario = next;
      subject.pick((order.find(({ name }) => !set.includes(name)) ?? order[0]!).name);
      root.hidden = false;
      render();
      cards.scrollIntoView({ block: 'center' });
    },
  };
}
