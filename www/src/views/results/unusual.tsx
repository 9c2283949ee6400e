// "What was unusual?": stretches where the real values stayed outside the expected range, or were missing.
import { useMemo, useState } from 'preact/hooks';
import type { Anomalies } from 'scoregrad-wasm';
import { columnOf } from '../../state/data/selection.js';
import { questions } from '../../state/inputs.js';
import { outcome } from '../../state/plan/outcome.js';
import { searching } from '../../state/results/checks.js';
import { type Event, eventSheet, eventsOf } from '../../state/results/events.js';
import { shown } from '../../state/results/results.js';
import { amount, count, listed, moment, period, span, stepName } from '../../words.js';
import { bound, Checkbox, DateField, NumberField, Select } from '../ui/fields.js';
import { downloadCsv } from '../ui/files.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { Button, Hint, Notice } from '../ui/layout.js';
import { List, PickRow } from '../ui/list.js';
import { Notes } from '../ui/notices.js';
import { ResultChart } from './subject.js';

function Events({ events, found }: { events: Event[]; found: Anomalies }) {
  const [chosen, pick] = useState<Event>();
  const picked = events.find((event) => event === chosen) ?? events[0]!;
  const { history } = shown.value;
  const step = (history.time.at(-1)! - history.time[0]!) / (history.time.length - 1);
  const margin = Math.max(30 * step, 2 * (picked.end - picked.start));
  const row = (event: Event, group: string) => (
    <PickRow group={group} name={event.series} isPicked={event === picked} onPick={() => pick(event)}>
      <small>{`${moment(event.start, shown.value)}, ${event.length}, ${event.kind}`}</small>
      <span class={event.alarm ? 'severity' : 'severity gap'}>
        {event.alarm && <span class="unseen">Severity </span>}
        {event.alarm ? amount(event.alarm.severity, Math.max(1, event.alarm.severity)) : 'Gap'}
      </span>
    </PickRow>
  );
  return (
    <div class="split">
      <List label="alarms" items={events} nameOf={({ series }) => series} row={row} />
      <ResultChart
        series={picked.series}
        caption={picked.description}
        history={history}
        alarms={found.alarms}
        unit={columnOf(history, picked.series).unit}
        zoom={{ from: picked.start - margin, to: picked.end + margin }}
      />
    </div>
  );
}

function Report({ found }: { found: Anomalies }) {
  const plan = shown.value;
  const [showsMild, setShowsMild] = useState(false);
  const all = useMemo(() => eventsOf(found, plan), [found, plan]);
  const checked = period(found.from, plan.history.time.at(-1)!, plan);
  if (all.length === 0)
    return (
      <p class="empty" role="status">
        Nothing unusual was found in the rows of {checked}.
      </p>
    );
  const clear = all.filter(({ isMild }) => !isMild);
  const [gaps, mild] = [found.gaps.length, all.length - clear.length];
  const kinds = [clear.length > gaps && count(clear.length - gaps, 'alarm'), gaps > 0 && count(gaps, 'gap')].filter(
    (kind) => kind !== false,
  );
  const events = showsMild ? all : clear;
  return (
    <>
      <div class="footnote">
        <p role="status">
          <strong>{listed(kinds) || 'Only mild alarms'}</strong> in the rows of {checked}.
        </p>
        <div class="buttons">
          {mild > 0 && (
            <Checkbox label={`Show ${count(mild, 'mild alarm')}`} value={showsMild} onChange={setShowsMild} />
          )}
          <Button class="small" onClick={() => downloadCsv(eventSheet(all, plan), plan.name, '-alarms.csv')}>
            Alarms as CSV
          </Button>
        </div>
      </div>
      {events.length > 0 && <Events events={events} found={found} />}
      <Hint>
        The most severe alarm is first. Severity grows with how far outside the range the values were, and for how long.
        Mild alarms also happen by chance.
      </Hint>
    </>
  );
}

export function Unusual() {
  const [{ history, frequency, training }, found] = [shown.value, searching.result.value];
  const scope = outcome.value!.isLoaded
    ? `The saved model checks the last ${span(training.horizon, frequency)}`
    : 'A model learns from the earlier rows and checks the last third';
  return (
    <>
      <Hint>
        An alarm is a stretch where the real values stayed outside the expected range, and a gap is one without values.{' '}
        {scope}, unless you set a start.
      </Hint>
      <div class="inline">
        <Select
          label="Outside the"
          options={[
            [0.9, '90% band'],
            [0.95, '95% band'],
            [0.99, '99% band'],
          ]}
          {...bound<number>(questions.alarmLevel)}
        />
        <NumberField
          label="Lasting at least"
          help={`In ${stepName(frequency)}s`}
          whole={[1, 1_000_000]}
          placeholder="3"
          {...bound(questions.alarmDuration)}
        />
        {frequency === 'index' ? (
          <NumberField
            label="From step (optional)"
            whole={[history.time[0]!, history.time.at(-1)!]}
            placeholder="Automatic"
            {...bound(questions.alarmsFrom)}
          />
        ) : (
          <DateField label="From (optional)" {...bound(questions.alarmsFrom)} />
        )}
        <JobButton job={searching} class="primary">
          Find anomalies
        </JobButton>
      </div>
      <JobStatus job={searching} failure="The search could not be run." />
      {searching.isOutdated.value && (
        <Notice
          tone="warning"
          text="This list is from before you changed the settings. Press “Find anomalies” to update it."
        />
      )}
      {found && <Report found={found} />}
      {found && <Notes notes={found.notes} besides={outcome.value!.forecast.notes} />}
    </>
  );
}
