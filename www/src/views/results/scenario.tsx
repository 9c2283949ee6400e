// "What if?": other future values, and the forecast under them beside the baseline.
import { useMemo } from 'preact/hooks';
import type { Forecast } from 'scoregrad-wasm';
import { questions } from '../../state/inputs.js';
import { inWords, isRefused, sentences } from '../../state/plan/assumption.js';
import { outcome } from '../../state/plan/outcome.js';
import { writersFor } from '../../state/results/figures.js';
import { figureName } from '../../state/results/headline.js';
import { shown, subject, subjectForecast, subjectHistory } from '../../state/results/results.js';
import { baselineOf, effectOn, effects, scenario, scenarioChanges, simulating } from '../../state/results/scenario.js';
import { capitalised, growth, quoted, signed } from '../../words.js';
import { FutureEditor } from '../setup/future-editor.js';
import { bound } from '../ui/fields.js';
import { downloadCsv } from '../ui/files.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { Bullets, Button, Hint, keepingFocus, Notice, Part, Stat, Table } from '../ui/layout.js';
import { Notes } from '../ui/notices.js';
import { ResultChart, SubjectChoice } from './subject.js';

const MOST_LISTED = 10;

function written({ name, unit, base, changed, difference, share }: ReturnType<typeof effectOn>) {
  const write = writersFor(base, unit);
  const change = (value: number) => signed(write.rounded(value));
  return {
    name,
    figures: [write.rounded(base.median), write.rounded(changed.median), change(difference.median)],
    ranges: [write.range(base), write.range(changed), `${change(difference.low)} to ${change(difference.high)}`],
    share: growth(share),
  };
}

function Report({ paths }: { paths: Forecast }) {
  const [of, history] = [subject.value, subjectHistory.value];
  const own = useMemo(() => paths.sum(of.parts, of.name), [paths, of]);
  const { figures, ranges, share } = written(effectOn(of));
  const labels = ['Baseline', 'Scenario', share === '–' ? 'Difference' : `Difference (${share})`];
  const rows = effects.value
    .slice(0, MOST_LISTED)
    .map(written)
    .map((row) => [row.name, ...row.figures, row.ranges[2], row.share]);
  const from = history.time[Math.max(0, history.time.length - Math.max(12, own.time.length))]!;
  return (
    <>
      {simulating.isOutdated.value && (
        <Notice
          tone="warning"
          text="The changes differ from those compared below. Press “Compare with the baseline” again."
        />
      )}
      <SubjectChoice />
      <h4>{capitalised(figureName(own, of.aggregate))}</h4>
      <div class="stats" role="status">
        {labels.map((label, at) => (
          <Stat label={label} figure={figures[at]!} meaning={`90% range: ${ranges[at]}`} />
        ))}
      </div>
      <ResultChart
        series={of.name}
        caption="The bands are the scenario’s, and the dashed line is the baseline’s median."
        history={history}
        forecast={own}
        baseline={subjectForecast.value}
        unit={of.unit}
        zoom={{ from, to: own.time.at(-1)! }}
      >
        <Button class="small" onClick={() => downloadCsv(paths.toCsv(), shown.value.name, '-scenario.csv')}>
          Scenario as CSV
        </Button>
      </ResultChart>
      {rows.length > 1 && (
        <Table
          label="The series that change most"
          header={['Changes most', 'Baseline', 'Scenario', 'Difference', 'Its 90% range', 'Change']}
          rows={rows}
        />
      )}
      <Hint>
        The model repeats what went together in your history, which need not be cause and effect. The difference’s range
        allows for chance, but not for an effect that was learned wrongly.
      </Hint>
      <Notes notes={simulating.result.value!.notes} besides={outcome.value!.forecast.notes} />
    </>
  );
}

export function Scenario() {
  const [of, plan] = [outcome.value!, shown.value];
  const changes = scenarioChanges.value.filter(([, assumption]) => !isRefused(assumption));
  const changed = new Set(changes.map(([name]) => name));
  const levels = of.forecast.columns
    .filter(({ name, additive }) => changed.has(name) && additive === false)
    .map(({ name }) => name);
  const advice =
    levels.length > 0 && plan.targets.length > 1
      ? [`To learn the effect of ${quoted(levels)} properly, mark it “Known in advance” and forecast again.`]
      : [];
  const said = sentences(changes.map(([name, assumption]) => [name, inWords(assumption, plan.frequency)]));
  return (
    <Part title="What if?">
      <Hint>
        Set the future of a column that is known in advance, or of any series, and see what follows for the rest. You
        can change several. Nothing is trained again.
      </Hint>
      <FutureEditor
        of={plan}
        names={[...plan.covariates, ...of.forecast.series]}
        rules={['unchanged', 'percent', 'last', 'value', 'cells']}
        times={of.forecast.time}
        start={(name) => ({ initial: { rule: 'unchanged' }, base: baselineOf(of, name) })}
        {...bound(questions.scenario)}
      />
      {said.length > 0 && (
        <div class="notes">
          <Bullets items={[...said, ...advice]} />
        </div>
      )}
      <div class="buttons">
        <JobButton job={simulating} class="primary">
          Compare with the baseline
        </JobButton>
        {scenarioChanges.value.length > 0 && (
          <Button onClick={keepingFocus(() => (questions.scenario.value = []))}>Clear the changes</Button>
        )}
      </div>
      <JobStatus job={simulating} failure="The scenario could not be run." />
      {scenario.value && <Report paths={scenario.value} />}
    </Part>
  );
}
