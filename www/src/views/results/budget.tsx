// The budget's table, and the overrides of its periods.
import { useState } from 'preact/hooks';
import type { Period } from '../../dates.js';
import { lookAhead } from '../../state/actions.js';
import { questions } from '../../state/inputs.js';
import { forecasting, outcome } from '../../state/plan/outcome.js';
import type { Actual } from '../../state/results/actuals.js';
import {
  budget,
  type BudgetRow,
  fiscalYearStart,
  overrideStates,
  period,
  periods,
  removeOverride,
  setOverride,
} from '../../state/results/budget.js';
import { FIGURES, writersFor } from '../../state/results/figures.js';
import { subject } from '../../state/results/results.js';
import { amount, capitalised, exactly, growth } from '../../words.js';
import { MONTHS } from '../data/corrections.js';
import { NumberField, Select } from '../ui/fields.js';
import { Button, Disclosure, Hint, keepingFocus, Notice, Part, Table } from '../ui/layout.js';
import { Notes } from '../ui/notices.js';

/** Shown above all the results, since each of them includes the overrides. */
export function OverrideList() {
  if (overrideStates.value.length === 0) return null;
  return (
    <ul class="chips overrides" aria-label="Your overrides">
      {overrideStates.value.map(({ override, problem, movedTo }) => {
        const text = `“${override.subject}” is set to ${exactly(override.value)} for ${override.label}.`;
        const later =
          movedTo !== undefined && `A later override moves it to ${amount(movedTo, Math.abs(movedTo) / 100)}.`;
        return (
          <li>
            {[problem ? 'Not applied:' : 'Overridden:', text, problem, later].filter(Boolean).join(' ')}
            <Button
              class="link"
              aria-label={`Remove the override: ${text}`}
              onClick={keepingFocus(() => removeOverride(override))}
            >
              Remove
            </Button>
          </li>
        );
      })}
    </ul>
  );
}

function OverrideForm({ rows, by }: { rows: BudgetRow[]; by: Period }) {
  const [draft, setDraft] = useState<{ start?: number; value?: number; problem?: string }>({});
  const row = rows.find(({ start }) => start === draft.start) ?? rows[0]!;
  function apply(): void {
    const problem = Number.isFinite(draft.value) ? setOverride(row, draft.value!) : 'Enter the figure that you expect.';
    setDraft(problem ? { ...draft, problem } : { start: row.start });
  }
  return (
    <div class="stack tight">
      <Hint>
        When you know more than the history does, set a {by.name}’s figure, with its actuals so far. Its range keeps its
        shape, and all totals and downloads follow.
      </Hint>
      <div class="inline">
        <Select
          label={`${capitalised(by.name)} to set`}
          options={rows.map(({ start, label }) => [start, label])}
          value={row.start}
          onChange={(start) => setDraft({ value: draft.value, start })}
        />
        <NumberField
          label="Your figure"
          error={draft.problem}
          value={draft.value}
          onChange={(value) => setDraft({ start: row.start, value })}
          onEnter={apply}
        />
        <Button onClick={apply}>Override</Button>
      </div>
    </div>
  );
}

function Periods({ by }: { by: Period }) {
  const { rows, unfinished, notes } = budget.value;
  const { name, aggregate, unit } = subject.value;
  const write = writersFor(
    rows.at(-1)?.expected ?? { low: 0, high: Math.abs(rows.at(-1)?.actual.value ?? 0) / 100 },
    unit,
  );
  const marked = ({ value, mark }: Actual) => (
    <>
      {write.exact(value)}
      {mark && <small class="mark"> {mark}</small>}
    </>
  );
  const cells = ({ label, actual, expected, lastYear, change }: BudgetRow) => [
    label,
    marked(actual),
    expected ? <strong>{write.rounded(expected.median)}</strong> : 'Finished',
    expected ? write.range(expected) : '–',
    marked(lastYear),
    growth(change),
  ];
  const header = [capitalised(by.name), 'Actual so far', 'Expected', '90% range', 'Last year', 'Change'];
  const coming = rows.filter(({ expected }) => expected);
  const canExtend = unfinished && unfinished.steps > 0 && !outcome.value!.isLoaded && !forecasting.isOutdated.value;
  return (
    <>
      {rows.length > 0 && (
        <Table label={`${name}: ${FIGURES[aggregate]} by ${by.name}`} header={header} rows={rows.map(cells)} />
      )}
      {unfinished && (
        <Notice
          text={`The forecast ends part-way through a ${by.name} (${unfinished.label}), so that one is left out.`}
        >
          {canExtend && (
            <Button onClick={() => lookAhead(unfinished.steps)}>Forecast to the end of that {by.name}</Button>
          )}
        </Notice>
      )}
      <Hint>
        Each figure is the {FIGURES[aggregate]} of its {by.name}. Actuals are the file’s own. “Expected” is the median
        for the whole {by.name}, with the actuals so far included. Ranges cannot be added up, so choose a longer period
        for a longer total.
      </Hint>
      <Notes notes={notes} />
      {coming.length > 0 && (
        <Disclosure summary={`Override a ${by.name}`}>
          <OverrideForm rows={coming} by={by} />
        </Disclosure>
      )}
    </>
  );
}

export function Budget() {
  const by = period.value;
  if (!by) return null;
  return (
    <Part title="Budget">
      <div class="inline">
        <Select
          label="Period"
          options={periods.value.map(({ frequency, name }) => [frequency, `${capitalised(name)}s`])}
          value={by.frequency}
          onChange={(frequency) => (questions.period.value = frequency)}
        />
        {by.perYear <= 4 && (
          <Select
            label="The year starts in"
            options={MONTHS}
            value={fiscalYearStart.value}
            onChange={(month) => (questions.fiscalYearStart.value = month)}
          />
        )}
      </div>
      <Periods by={by} />
    </Part>
  );
}
