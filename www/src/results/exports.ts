// The files that results can be saved as.
import { toCsv } from 'scoregrad-wasm';
import { toWorkbook, type WorkbookOptions } from 'scoregrad-wasm/excel';
import { MODEL_ENDING } from '../setup/saved-model.js';
import { download } from '../ui/files.js';
import { messageOf } from '../ui/notices.js';
import { createTask } from '../ui/task.js';
import type { Session } from './session.js';

/** Without it, Excel reads a UTF-8 file in the local code page. */
const BYTE_ORDER_MARK = '\uFEFF';
const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export function saveCsv(contents: string | (string | number)[][], title: string, ending: string): void {
  const text = typeof contents === 'string' ? contents : toCsv(contents);
  download(new Blob([BYTE_ORDER_MARK, text], { type: 'text/csv' }), title, ending);
}

export async function saveModel({ model, name }: Session): Promise<void> {
  download(new Blob([(await model.save()) as Uint8Array<ArrayBuffer>]), name, `-model${MODEL_ENDING}`);
}

/** `part` narrows or adds to the workbook. It is asked after the backtest, whose errors it may hold. */
export function createExcelTask(session: Session, label: string, part = (): Partial<WorkbookOptions> => ({})) {
  const { forecast, history, name, training } = session;
  const task = createTask({
    label,
    failure: 'The workbook could not be made.',
    secondary: true,
    async work(reporting) {
      const remarks = [...session.assumed];
      // Nobody would wait many minutes for a file, so the paper's model is not tested unasked.
      if (training.preset !== 'paper') {
        await session.test(reporting).catch((error: unknown) => {
          reporting.signal.throwIfAborted();
          remarks.push(`There are no backtest scores. ${messageOf(error)}`);
        });
      }
      const aggregate = Object.fromEntries(
        forecast.series.map((series) => [series, session.measureOf(series).combine]),
      );
      const { sheets = [], ...chosen } = part();
      if (chosen.series?.length === 0) throw new Error('No series is listed.');
      const own =
        remarks.length > 0 ? [{ name: 'Remarks', rows: [['Remarks'], ...remarks.map((line) => [line])] }] : [];
      const options = { forecast, history, backtest: session.tested(), aggregate, sheets: [...sheets, ...own] };
      download(new Blob([await toWorkbook({ ...options, ...chosen })], { type: XLSX }), name, '-forecast.xlsx');
    },
  });
  session.onClose(task.cancel);
  return task;
}
