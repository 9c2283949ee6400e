// Every series or group in one sortable table, with the amount that covers its demand.
import { useState } from 'preact/hooks';
import { drawPaths } from '../../state/actions.js';
import { questions } from '../../state/inputs.js';
import { forecasting } from '../../state/plan/outcome.js';
import { testing } from '../../state/results/checks.js';
import { FIGURES, writersFor } from '../../state/results/figures.js';
import {
  leadTime,
  overview,
  type OverviewRow,
  overviewSheet,
  pathsWanted,
  sorted,
  type SortKey,
} from '../../state/results/overview.js';
import { forecast, groupBy, shown } from '../../state/results/results.js';
import { count, growth, percent, spanAhead, stepAhead, whole } from '../../words.js';
import { bound, NumberField, Select, TextField } from '../ui/fields.js';
import { downloadCsv } from '../ui/files.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { Button, Hint, keepingFocus, Name, Notice, Part, Table } from '../ui/layout.js';
import { EXCEL_FAILURE, useExcelJob } from './excel.js';

const PAGE = 50;
const LEVELS = [0.5, 0.8, 0.9, 0.95, 0.98, 0.99].map((share) => [share, percent(share)] as const);
const TOPS = [[Infinity, 'All'] as const, ...[10, 20, 100].map((rows) => [rows, `The first ${rows}`] as const)];

const HEADINGS: [label: string, key?: SortKey][] = [
  ['Series', 'name'],
  ['Amount to cover', 'cover'],
  ['Expected', 'median'],
  ['90% range'],
  ['Growth', 'growth'],
  ['Uncertainty', 'uncertainty'],
  ['Backtest error', 'error'],
];

function cellsOf(row: OverviewRow) {
  const write = writersFor(row, row.unit);
  return [
    <Name>{row.name}</Name>,
    <strong>{write.exact(row.cover)}</strong>,
    <>
      {row.aggregate !== 'sum' && <small>{FIGURES[row.aggregate]} </small>}
      {write.rounded(row.median)}
    </>,
    write.range(row),
    growth(row.growth),
    Number.isFinite(row.uncertainty) ? `±${percent(row.uncertainty)}` : '–',
    percent(row.error),
  ];
}

function About() {
  const { samples } = forecast.value;
  const [horizon, level, wanted] = [
    spanAhead(forecast.value),
    percent(questions.serviceLevel.value),
    pathsWanted.value,
  ];
  return (
    <>
      <Hint>
        {!Number.isNaN(leadTime.value) &&
          `“Amount to cover” is enough for the next ${spanAhead(forecast.value, leadTime.value)} in ${level} of the simulated futures. `}
        “Expected” is for the next {horizon}, and “Growth” compares it with the last {horizon}.
      </Hint>
      {wanted && (
        <Notice tone="warning" text={`At ${level}, ${whole(samples)} futures give only a rough amount.`}>
          {!forecasting.isOutdated.value && (
            <Button class="small" onClick={() => drawPaths(wanted)}>
              Simulate {whole(wanted)} futures
            </Button>
          )}
        </Notice>
      )}
    </>
  );
}

export function Overview() {
  const [view, setView] = useState({
    search: '',
    top: Infinity,
    key: 'median' as SortKey,
    descending: true,
    most: PAGE,
  });
  const change = (part: Partial<typeof view>) => setView({ ...view, most: PAGE, ...part });
  const { time } = forecast.value;
  const isLong = overview.value.length > 5;

  function list(): OverviewRow[] {
    const wanted = isLong ? view.search.trim().toLowerCase() : '';
    const matches = overview.value.filter(({ name }) => name.toLowerCase().includes(wanted));
    return sorted(matches, view.key, view.descending).slice(0, view.top);
  }
  const listed = list();
  const excel = useExcelJob(() => ({
    series: list().flatMap(({ parts }) => parts),
    sheets: [{ name: 'Overview', rows: overviewSheet(list()) }],
  }));

  const heading = ([label, key]: (typeof HEADINGS)[number]) =>
    key ? (
      <th scope="col" aria-sort={key === view.key ? (view.descending ? 'descending' : 'ascending') : undefined}>
        <Button
          class="sort"
          onClick={() => change({ key, descending: key === view.key ? !view.descending : key !== 'name' })}
        >
          {label}
        </Button>
      </th>
    ) : (
      label
    );

  const hasMore = view.most < listed.length;
  return (
    <Part title="How much to have ready">
      <div class="inline">
        <Select label="Service level" options={LEVELS} {...bound(questions.serviceLevel)} />
        <NumberField
          label={`Lead time in ${stepAhead(forecast.value)}s`}
          whole={[1, time.length]}
          placeholder={String(time.length)}
          {...bound(questions.leadTime)}
        />
        {isLong && <TextField isSearch label="Search" value={view.search} onChange={(search) => change({ search })} />}
        {isLong && <Select label="Show" options={TOPS} value={view.top} onChange={(top) => change({ top })} />}
      </div>
      <About />
      <Table
        class="overview"
        label="Overview"
        header={HEADINGS.map(heading)}
        rows={listed.slice(0, view.most).map(cellsOf)}
      />
      <div class="footnote">
        <div class="buttons">
          <p class="hint" role="status">
            {groupBy.value ? count(listed.length, 'group') : count(listed.length, 'series', 'series')} listed
            {hasMore && `, of which the first ${whole(view.most)} are shown`}.
          </p>
          {hasMore && (
            <Button class="small" onClick={() => change({ most: view.most + PAGE })}>
              Show more
            </Button>
          )}
        </div>
        <div class="buttons">
          {!testing.result.value && !groupBy.value && (
            <JobButton job={testing} start={keepingFocus(testing.run)}>
              Add backtest errors
            </JobButton>
          )}
          <Button onClick={() => downloadCsv(overviewSheet(listed), shown.value.name, '-overview.csv')}>
            This list as CSV
          </Button>
          <JobButton job={excel}>Listed series as a workbook</JobButton>
        </div>
      </div>
      <JobStatus job={testing} failure="The test could not be run." />
      <JobStatus job={excel} failure={EXCEL_FAILURE} />
    </Part>
  );
}
