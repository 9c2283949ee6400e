// The Excel workbook, with the page's answers in it.
import { toWorkbook, type WorkbookOptions } from 'scoregrad-wasm/excel';
import { messageOf } from '../../messages.js';
import type { Reporting } from '../core/job.js';
import { outcome } from '../plan/outcome.js';
import { fiscalYearStart } from './budget.js';
import { backtestOf, testing } from './checks.js';
import { contents, forecast, shown, totals } from './results.js';

/** `part` narrows or adds to the workbook. It is asked after the backtest, whose errors it may hold. */
export async function workbook(reporting: Reporting, part = (): Partial<WorkbookOptions> => ({})) {
  const problems: string[] = [];
  // Nobody would wait many minutes for a file, so the paper's model and a second opinion are not tested unasked.
  if (shown.value.training.preset !== 'paper' && !shown.value.training.pretrained) {
    try {
      const scores = await backtestOf(outcome.value!, reporting);
      reporting.signal.throwIfAborted();
      testing.adopt(scores);
    } catch (error) {
      reporting.signal.throwIfAborted();
      problems.push(`There are no backtest scores. ${messageOf(error)}`);
    }
  }
  const { history, assumed } = shown.value;
  const { sheets = [], ...chosen } = part();
  if (chosen.series?.length === 0) throw new Error('No series is listed.');
  const remarks = [...totals.value.map((total) => `${total.name}: ${contents(total)}`), ...assumed, ...problems];
  const own = remarks.length > 0 ? [{ name: 'Remarks', rows: [['Remarks'], ...remarks.map((line) => [line])] }] : [];
  return toWorkbook({
    forecast: forecast.value,
    history,
    fiscalYearStart: fiscalYearStart.value,
    backtest: testing.result.value,
    sheets: [...sheets, ...own],
    ...chosen,
  });
}
