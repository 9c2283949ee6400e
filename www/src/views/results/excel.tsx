import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { WorkbookOptions } from 'scoregrad-wasm/excel';
import { createJob } from '../../state/core/job.js';
import { outcome } from '../../state/plan/outcome.js';
import { shown } from '../../state/results/results.js';
import { workbook } from '../../state/results/workbook.js';
import { download } from '../ui/files.js';

const XLSX = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

export const EXCEL_FAILURE = 'The workbook could not be made.';

/** A job that ends in a download, for as long as its view is shown. */
export function useExcelJob(part?: () => Partial<WorkbookOptions>) {
  const latest = useRef(part);
  latest.current = part;
  const job = useMemo(
    () =>
      createJob({
        owner: outcome,
        input: () => undefined,
        async work(_, reporting) {
          const bytes = await workbook(reporting, () => latest.current?.() ?? {});
          reporting.signal.throwIfAborted();
          download(new Blob([bytes], { type: XLSX }), shown.value.name, '-forecast.xlsx');
        },
      }),
    [],
  );
  useEffect(() => job.dispose, []);
  return job;
}
