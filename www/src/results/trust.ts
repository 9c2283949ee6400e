// "Can I trust it?": forecasts of rows that the model was not shown, drawn over what happened.
import type { Backtest, Scores } from 'scoregrad-wasm';
import { disclosure, div, el, fill, hint, stat, table } from '../ui/dom.js';
import { createList, pickOne } from '../ui/list.js';
import { noteList } from '../ui/notices.js';
import { createTask } from '../ui/task.js';
import { count, percent, period, score, span, whole } from '../words.js';
import type { Session, Tab } from './session.js';
import { accuracyVerdict, coverageVerdict, naiveRule, type Verdict } from './verdict.js';

const verdictStat = (label: string, { figure, meaning, tone }: Verdict) => stat(label, figure, meaning, tone);

function scoreTable(result: Backtest): HTMLElement {
  const row = (name: string, of: Scores) => [name, ...[of.crps, of.crpsSum, of.medianError, of.energyScore].map(score)];
  const header = ['Lower is better', 'CRPS', 'CRPS of the total', 'Median’s error', 'Energy score'];
  return table('Scores', header, [row('This model', result), row('The simple rule', result.seasonalNaive)]);
}

function report(result: Backtest, session: Session): HTMLElement[] {
  const { history, frequency } = session;
  const panel = session.chartPanel();
  const { windows, seasonalNaive } = result;
  const rule = naiveRule(result, frequency);
  const series = result.series.map((own, at) => ({
    ...own,
    accuracy: accuracyVerdict(own, seasonalNaive.series[at]!),
  }));
  type Series = (typeof series)[number];

  const plot = ({ name, coverage90, accuracy }: Series) =>
    panel.show(
      { series: name, history, forecast: windows, unit: session.measureOf(name).unit },
      `The 90% band held ${percent(coverage90)} of the time. Against ${rule}: ${accuracy.figure.toLowerCase()}.`,
    );
  const pick = pickOne(series[0]!, plot);
  const row = (item: Series) =>
    pick(item, item.name, el('small', { className: item.accuracy.tone }, item.accuracy.figure));
  const tally = (tone: Verdict['tone']) => series.filter(({ accuracy }) => accuracy.tone === tone).length;
  const tested = `${count(windows.length, 'forecast')} of ${span(windows[0]!.time.length, frequency)}, for ${period(windows[0]!.time[0]!, windows.at(-1)!.time.at(-1)!, session)}`;
  const isMany = series.length > 1;

  plot(series[0]!);
  return [
    hint(`Tested on ${tested}. The model was trained only on the rows before.`),
    div(
      'stats',
      verdictStat('The 90% band held', coverageVerdict(result)),
      verdictStat(`Against ${rule}`, accuracyVerdict(result, seasonalNaive)),
      isMany &&
        stat(
          'Series by series',
          `Better on ${whole(tally('good'))} of ${whole(series.length)}`,
          `The simple rule won on ${tally('poor') || 'none'}. Large series weigh most in the overall error.`,
        ),
    ),
    div(
      'split',
      isMany && createList({ label: 'series', items: series, nameOf: ({ name }) => name, row }).root,
      panel.root,
    ),
    div('stack', noteList(result.notes), disclosure('Scores for specialists', scoreTable(result))),
  ];
}

export const trustTab: Tab = (session) => {
  const root = div('stack');
  const task = createTask({
    label: 'Test it on my data',
    failure: 'The test could not be run.',
    work: async (reporting) => void (await session.test(reporting)),
  });
  const about = `This hides your latest rows, trains a new model ${session.loaded ? 'with the saved one’s settings ' : ''}on the rest, and forecasts what was hidden. Then it compares that with what really happened, and with simply repeating the last season.`;

  /** Another tab may have run the test. */
  function showResult(): void {
    const result = session.tested();
    if (!result || !root.contains(task.trigger)) return;
    const hadFocus = root.contains(document.activeElement);
    fill(root, ...report(result, session));
    if (hadFocus) Object.assign(root, { tabIndex: -1 }).focus();
  }

  session.onClose(task.cancel);
  session.onUpdate(showResult);
  fill(
    root,
    div('invitation', el('h3', {}, 'See how it would have done'), el('p', {}, about), task.trigger),
    task.status,
  );
  showResult();
  return root;
};
