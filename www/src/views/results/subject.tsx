// The choice of what the results are about, and charts of it.
import type { ComponentProps } from 'preact';
import { questions } from '../../state/inputs.js';
import { contents, groupBy, keys, OWN_TOTAL, ownDoubt, shown, subject, subjects } from '../../state/results/results.js';
import { ChartPanel } from '../ui/chart.js';
import { asOptions, Select } from '../ui/fields.js';
import { Notice, type Parent } from '../ui/layout.js';

export function GroupChoice() {
  if (keys.value.length === 0) return null;
  return (
    <Select<string | undefined>
      label="Group by"
      options={[[undefined, 'Nothing'], ...asOptions(keys.value)]}
      value={groupBy.value}
      onChange={(key) => (questions.groupBy.value = key)}
    />
  );
}

export function SubjectChoice({ children }: Parent) {
  return (
    <div class="inline">
      <GroupChoice />
      {subjects.value.length > 1 && (
        <Select
          label="Series"
          options={subjects.value.map(({ id, name }) => [id, name])}
          value={subject.value.id}
          onChange={(id) => (questions.subject.value = id)}
        />
      )}
      {children}
    </div>
  );
}

/** Any total says what it includes. */
export function SubjectContents() {
  const doubt = subject.value.id === OWN_TOTAL && ownDoubt.value;
  return (
    <>
      <p class="hint contents">{contents(subject.value) || undefined}</p>
      {doubt && <Notice tone="warning" role="status" text={doubt} />}
    </>
  );
}

/** A chart on the forecast's clock and calendar. */
export function ResultChart(props: ComponentProps<typeof ChartPanel>) {
  const { frequency, timeZone, markedDays } = shown.value;
  return <ChartPanel frequency={frequency} timeZone={timeZone} holidays={markedDays} {...props} />;
}
