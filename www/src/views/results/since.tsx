// "Since last time": how the saved forecast did, and what the new one changes.
import { useMemo } from 'preact/hooks';
import type { Subject } from '../../state/data/subjects.js';
import { FIGURES, writersFor } from '../../state/results/figures.js';
import { actuals, shown, subject } from '../../state/results/results.js';
import {
  changes,
  earlier,
  mismatch,
  scores,
  sharedTimes,
  subjectChange,
  subjectVerdict,
  turnover,
  verdicts,
} from '../../state/results/since.js';
import { capitalised, growth, percent, period, quoted, signed } from '../../words.js';
import { Hint, Name, Notice, Part, Stat, Table } from '../ui/layout.js';
import { ResultChart, SubjectChoice, SubjectContents } from './subject.js';

const MOST_LISTED = 20;

const Limit = ({ all }: { all: unknown[] }) => (
  <Hint>{all.length > MOST_LISTED ? `These are the largest ${MOST_LISTED} of ${all.length}.` : undefined}</Hint>
);

function Overlay({ of }: { of: Subject }) {
  const [old, past] = [earlier.value!, actuals.value];
  const lines = useMemo(
    () => ({ history: past.about(of).history(), forecast: old.sum(of.parts, of.name) }),
    [old, past, of],
  );
  return (
    <ResultChart
      series={of.name}
      caption="The saved forecast, with what has happened since drawn over it."
      unit={of.unit}
      {...lines}
    />
  );
}

function HowItDid() {
  const [own, all] = [subjectVerdict.value, verdicts.value];
  if (!own)
    return (
      <p class="empty">
        This data has no value of “{subject.value.name}” yet for the time that the saved forecast covers.
      </p>
    );
  const write = writersFor(own.expected, own.unit);
  const left = subject.value.parts.filter((part) => !own.parts.includes(part));
  const rows = all.slice(0, MOST_LISTED).map(({ name, unit, expected, actual, miss, isInside }) => {
    const { rounded, exact, range } = writersFor(expected, unit);
    return [
      <Name>{name}</Name>,
      rounded(expected.median),
      exact(actual),
      growth(miss),
      range(expected),
      isInside ? 'Yes' : <span class="mark">No</span>,
    ];
  });
  const side = own.actual > own.expected.high ? 'above' : 'below';
  const miss = Number.isNaN(own.miss)
    ? ''
    : ` The forecast was ${growth(Math.abs(own.miss)).replace('+', '')} too ${own.miss > 0 ? 'high' : 'low'}.`;
  return (
    <>
      <Hint>
        {capitalised(FIGURES[own.aggregate])} for {period(own.times[0]!, own.times.at(-1)!, shown.value)}, with any
        overrides that were saved.
        {left.length > 0 && ` Both figures leave out ${quoted(left)}, which the saved forecast did not have.`}
      </Hint>
      <div class="stats">
        <Stat
          label="It forecast"
          figure={write.rounded(own.expected.median)}
          meaning={`90% range: ${write.range(own.expected)}`}
        />
        <Stat
          label="What happened"
          figure={write.exact(own.actual)}
          tone={own.isInside ? 'good' : 'poor'}
          meaning={`That is ${own.isInside ? 'inside' : side} the range.${miss}`}
        />
        {scores.value && (
          <Stat
            label="The 90% band held"
            figure={`${percent(scores.value.coverage90)} of the time`}
            meaning="Counted over every series and step."
          />
        )}
      </div>
      <Overlay of={own} />
      {rows.length > 1 && (
        <Table
          label="How each series did"
          header={['Largest misses', 'Forecast', 'Actual', 'Too high by', '90% range', 'Inside it']}
          rows={rows}
        />
      )}
      <Limit all={all} />
    </>
  );
}

function WhatChanged() {
  const [times, { added, gone }] = [sharedTimes.value, turnover.value];
  if (times.length === 0)
    return (
      <p class="empty">
        The two forecasts cover different times. To see what changes from one to the next, look further ahead than you
        wait between them.
      </p>
    );
  const own = subjectChange.value;
  const rows = [own, ...changes.value.filter(({ id }) => id !== own.id).slice(0, MOST_LISTED)].map(
    ({ name, unit, before, after, change, share }) => {
      const { rounded } = writersFor(after, unit);
      return [
        <Name>{name}</Name>,
        Number.isNaN(before) ? 'New' : rounded(before),
        rounded(after.median),
        <strong>{signed(rounded(change))}</strong>,
        growth(share),
      ];
    },
  );
  return (
    <>
      <Hint>
        Medians for {period(times[0]!, times.at(-1)!, shown.value)}, which both forecasts cover.
        {added.length > 0 && ` New: ${quoted(added)}.`}
        {gone.length > 0 && ` No longer forecast, and in neither column: ${quoted(gone)}.`}
      </Hint>
      <Table
        label="What changed"
        header={['Largest changes', 'Last time', 'Now', 'Difference', 'Change']}
        rows={rows}
      />
      <Limit all={changes.value} />
    </>
  );
}

export function Since() {
  if (mismatch.value) return <Notice tone="warning" text={`${mismatch.value} So the two cannot be compared.`} />;
  return (
    <>
      <SubjectChoice />
      <SubjectContents />
      <Part title="How did the last forecast do?">
        <HowItDid />
      </Part>
      <Part title="What changed?">
        <WhatChanged />
      </Part>
    </>
  );
}
