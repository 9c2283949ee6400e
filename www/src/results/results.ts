// Step 3: the finished forecast, the questions that can be asked of it, and its downloads.
import type { Outcome } from '../setup/plan.js';
import { MODEL_ENDING } from '../setup/saved-model.js';
import { button, card, div, el, fill } from '../ui/dom.js';
import { download } from '../ui/files.js';
import { DEVICES } from '../ui/progress.js';
import { createTabs } from '../ui/tabs.js';
import { count, span } from '../words.js';
import { anomaliesTab } from './anomalies.js';
import { seriesTab } from './series.js';
import { totalsTab } from './totals.js';
import { trustTab } from './trust.js';

/** A tab gives `onClose` whatever must stop when these results are replaced. */
export type Tab = (outcome: Outcome, onClose: (stop: () => void) => void) => HTMLElement;

const TABS: [string, Tab][] = [
  ['Each series', seriesTab],
  ['Totals and chances', totalsTab],
  ['Can I trust it?', trustTab],
  ['Anomalies', anomaliesTab],
];

/** Without it, Excel reads a UTF-8 file in the local code page. */
const BYTE_ORDER_MARK = '\uFEFF';

function downloads({ name, model, forecast }: Outcome): HTMLElement[] {
  const saveModel = async () =>
    download(new Blob([(await model.save()) as Uint8Array<ArrayBuffer>]), name, `-model${MODEL_ENDING}`);
  const saveCsv = () =>
    download(new Blob([BYTE_ORDER_MARK, forecast.toCsv()], { type: 'text/csv' }), name, '-forecast.csv');
  return [button('Save model', () => void saveModel()), button('Download CSV', saveCsv, 'primary')];
}

export function createResults() {
  const [subject, actions, body] = [el('p', { className: 'subject' }), div('buttons'), div('slot')];
  const outdated = el(
    'p',
    { className: 'notice warning', hidden: true },
    'The data or settings have changed since these results. Press Forecast to update them.',
  );
  const { root, heading } = card(3, 'Results', subject, actions);
  root.append(outdated, body);
  const stops: (() => void)[] = [];

  function clear(): void {
    for (const stop of stops.splice(0)) stop();
    fill(body);
    fill(actions);
    root.hidden = true;
  }

  function show(outcome: Outcome): void {
    const { time, frequency, samples, device } = outcome.forecast;
    clear();
    fill(
      subject,
      `The next ${span(time.length, frequency)}`,
      el('small', {}, `${count(samples, 'future')} simulated on your ${DEVICES[device]}`),
    );
    fill(actions, ...downloads(outcome));
    fill(
      body,
      createTabs(
        'Results',
        TABS.map(([title, tab]) => [title, () => tab(outcome, (stop) => stops.push(stop))]),
      ),
    );
    outdated.hidden = true;
    root.hidden = false;
    heading.focus({ preventScroll: true });
    root.scrollIntoView();
  }

  return { root, show, clear, markOutdated: () => void (outdated.hidden = false) };
}
