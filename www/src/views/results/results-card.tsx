// Step 3: the finished forecast, grouped by the user's questions, and its downloads.
import { useErrorBoundary, useState } from 'preact/hooks';
import { MODEL_ENDING } from '../../state/actions.js';
import { readableSource } from '../../state/data/reading.js';
import { type Place, showing, source } from '../../state/inputs.js';
import { forecasting, type Outcome } from '../../state/plan/outcome.js';
import { forecast, shown } from '../../state/results/results.js';
import { earlier } from '../../state/results/since.js';
import { currentSaved } from '../../state/saved/current.js';
import { SAVED_ENDING, writeSaved } from '../../state/saved/format.js';
import { count, hasTimesOfDay, period, spanAhead } from '../../words.js';
import { PreviousNotice } from '../data/saved.js';
import type { Options } from '../ui/fields.js';
import { download, downloadCsv } from '../ui/files.js';
import { DEVICES, JobButton, JobStatus } from '../ui/job.js';
import { Button, Card, Hint, Notice, type Parent } from '../ui/layout.js';
import { ErrorNotice } from '../ui/notices.js';
import { Tabs } from '../ui/tabs.js';
import { Budget, OverrideList } from './budget.js';
import { EXCEL_FAILURE, useExcelJob } from './excel.js';
import { Future } from './future.js';
import { Overview } from './overview.js';
import { Scenario } from './scenario.js';
import { Since } from './since.js';
import { SubjectChoice, SubjectContents } from './subject.js';
import { Trust } from './trust.js';
import { Unusual } from './unusual.js';
import { Why } from './why.js';

const PLACES: Options<Place> = [
  ['since', 'Since last time'],
  ['future', 'What will happen?'],
  ['plan', 'What should I plan for?'],
  ['trust', 'Why, and can I trust it?'],
  ['unusual', 'What was unusual?'],
];

const VIEWS = {
  since: Since,
  future: Future,
  plan: () => (
    <>
      <SubjectChoice />
      <SubjectContents />
      <Budget />
      <Overview />
      <Scenario />
    </>
  ),
  trust: () => (
    <>
      <Trust />
      <Why />
    </>
  ),
  unusual: Unusual,
};

const ABOUT_CSV =
  'In the CSV only the means can be added up. Medians and quantiles cannot, so take totals from this page or the Excel workbook.';
const ABOUT_SAVED =
  'The saved file holds your settings, the model, this forecast and the table that it was made from. Next time, drop it on this page with your newer data.';

/** Keeps the tabs and the downloads within reach if one place cannot be drawn. */
function Guarded({ children }: Parent) {
  const [error] = useErrorBoundary() as [unknown, unknown];
  return error === undefined ? <>{children}</> : <ErrorNotice title="This could not be shown." error={error} />;
}

function Places() {
  const places = PLACES.filter(([place]) => place !== 'since' || earlier.value);
  const [open] = places.find(([place]) => place === showing.place.value) ?? places[0]!;
  const View = VIEWS[open];
  return (
    <Tabs label="Results" options={places} value={open} onChange={(place) => (showing.place.value = place)}>
      <Guarded key={open}>
        <View />
      </Guarded>
    </Tabs>
  );
}

function Staleness() {
  if (source.value !== readableSource.value)
    return <Notice text={`These results are still those of “${shown.value.name}”.`} />;
  if (!forecasting.isOutdated.value || forecasting.isRunning.value) return null;
  return (
    <Notice
      tone="warning"
      text="The data or settings have changed since these results. Press Forecast to update them."
    />
  );
}

export function ResultsCard({ of }: { of: Outcome }) {
  const { name, assumed, timeZone = 'UTC' } = shown.value;
  const { time, samples, device } = of.forecast;
  const [last, setLast] = useState<{ of: Outcome; remark?: string; error?: unknown }>();
  const excel = useExcelJob();
  const isTimed = hasTimesOfDay(of.forecast);

  async function save(make: () => Promise<Blob>, ending: string, remark?: string): Promise<void> {
    try {
      download(await make(), name, ending);
      setLast({ of, remark });
    } catch (error) {
      setLast({ of, error });
    }
  }
  const modelFile = async () => new Blob([(await of.model.save()) as Uint8Array<ArrayBuffer>]);

  function saveCsv(): void {
    downloadCsv(forecast.value.toCsv({ keys: true }), name, '-forecast.csv');
    setLast({ of, remark: ABOUT_CSV + (isTimed ? ` Its times are in ${timeZone}.` : '') });
  }

  const beside = (
    <>
      <p class="subject">
        The next {spanAhead(of.forecast)}
        <small>
          {count(samples, 'future')} simulated on your {DEVICES[device]}
        </small>
        <small>
          {period(time[0]!, time.at(-1)!, shown.value)}
          {isTimed && `, ${timeZone} time`}
        </small>
      </p>
      <div class="buttons">
        <Button onClick={() => save(() => writeSaved(currentSaved()), SAVED_ENDING, ABOUT_SAVED)}>
          Save for next time
        </Button>
        <Button onClick={saveCsv}>Download CSV</Button>
        <JobButton job={excel} class="primary">
          Download Excel
        </JobButton>
      </div>
    </>
  );
  const { remark, error } = last?.of === of ? last : {};
  return (
    <Card step={3} title="Results" beside={beside} arrival={showing.method.peek() ? undefined : of}>
      <PreviousNotice isAlone />
      <Staleness />
      <JobStatus job={excel} failure={EXCEL_FAILURE} />
      {remark && <Notice role="status" text={remark} />}
      {error !== undefined && <ErrorNotice title="The file could not be saved." error={error} />}
      {assumed.length > 0 && <Notice text={`Assumed for the future: ${assumed.join(' ')}`} />}
      <OverrideList />
      <Places />
      <div class="footnote ruled">
        <Hint>
          The model alone holds none of your rows. It forecasts newer data without training, here or in your own
          programs.
        </Hint>
        <Button class="link" onClick={() => save(modelFile, `-model${MODEL_ENDING}`)}>
          Save the model alone
        </Button>
      </div>
    </Card>
  );
}
