// Step 3: the finished forecast, the questions that can be asked of it, and its downloads.
import { METHOD, methodTab } from '../method/method.js';
import type { Outcome } from '../setup/plan.js';
import { button, card, div, el, fill, hint } from '../ui/dom.js';
import { DEVICES } from '../ui/progress.js';
import { createTabs } from '../ui/tabs.js';
import { count, hasTimesOfDay, period, span } from '../words.js';
import { anomaliesTab } from './anomalies.js';
import { BUDGET, budgetTab } from './budget.js';
import { createExcelTask, saveCsv, saveModel } from './exports.js';
import { overviewTab } from './overview.js';
import { scenariosTab } from './scenarios.js';
import { seriesTab } from './series.js';
import { createSession, type Kept, type Requests, type Session, type Tab } from './session.js';
import { totalsTab } from './totals.js';
import { trustTab } from './trust.js';
import { whyTab } from './why.js';

const TABS: [string, Tab][] = [
  ['Each series', seriesTab],
  ['Totals and chances', totalsTab],
  [BUDGET, budgetTab],
  ['Overview', overviewTab],
  ['Scenarios', scenariosTab],
  ['Why?', whyTab],
  ['Can I trust it?', trustTab],
  ['Anomalies', anomaliesTab],
  [METHOD, methodTab],
];

const ABOUT_FILES =
  'In the CSV only the means can be added up. Medians and quantiles cannot, so take totals from this page or the Excel workbook.';

export function createResults(requests: Requests) {
  const [subject, actions, body] = [el('p', { className: 'subject' }), div('buttons'), div('stack')];
  const outdated = el(
    'p',
    { className: 'notice warning', hidden: true },
    'The data or settings have changed since these results. Press Forecast to update them.',
  );
  const { root, heading } = card(3, 'Results', subject, actions);
  root.append(outdated, body);
  let session: Session | undefined;
  let kept: Kept = {};

  function close(): void {
    session?.close();
    session = undefined;
    fill(body);
    fill(actions);
    root.hidden = true;
  }

  function show(outcome: Outcome, firstTab?: string): void {
    const { name, forecast, assumed, timeZone = 'UTC' } = outcome;
    const { time, frequency, samples, device } = forecast;
    close();
    const own = (session = createSession(outcome, requests, kept));
    const excel = createExcelTask(own, 'Download Excel');
    const saved = el('div', { className: 'slot', role: 'status' });
    const zone = hasTimesOfDay(forecast) ? `, ${timeZone} time` : '';
    fill(
      subject,
      `The next ${span(time.length, frequency)}`,
      el('small', {}, `${count(samples, 'future')} simulated on your ${DEVICES[device]}`),
      el('small', {}, `${period(time[0]!, time.at(-1)!, outcome)}${zone}`),
    );
    fill(
      actions,
      button('Save model', () => void saveModel(own)),
      button('Download CSV', () => {
        saveCsv(forecast.toCsv(), name, '-forecast.csv');
        const times = hasTimesOfDay(forecast) ? ` Its times are in ${timeZone}.` : '';
        fill(saved, el('p', { className: 'notice' }, ABOUT_FILES + times));
      }),
      excel.trigger,
    );
    excel.trigger.className = 'primary';
    // Shown first, so that the first tab's chart can measure itself.
    outdated.hidden = true;
    root.hidden = false;
    fill(
      body,
      excel.status,
      saved,
      assumed.length > 0 && el('p', { className: 'notice' }, `Assumed for the future: ${assumed.join(' ')}`),
      createTabs(
        'Results',
        TABS.map(([title, tab]) => [title, () => tab(own)]),
        firstTab,
      ),
      div('ruled', hint(ABOUT_FILES)),
    );
    heading.focus({ preventScroll: true });
    root.scrollIntoView();
  }

  return {
    root,
    show,
    clear(): void {
      close();
      kept = {};
    },
    markOutdated: () => void (outdated.hidden = false),
  };
}
