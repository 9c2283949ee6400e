// "Why?": the median split into its parts, and what the model found between the series.
import { useEffect, useState } from 'preact/hooks';
import { questions } from '../../state/inputs.js';
import { outcome } from '../../state/plan/outcome.js';
import { explaining } from '../../state/results/checks.js';
import { combined } from '../../state/results/figures.js';
import { forecast, subject } from '../../state/results/results.js';
import { findings, medianParts } from '../../state/results/why.js';
import { amount, moment, signed, spanAhead, withUnit } from '../../words.js';
import { Select } from '../ui/fields.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { FirstFew, Hint, Part, Table } from '../ui/layout.js';
import { Sparkline } from '../ui/sparkline.js';
import { SubjectChoice, SubjectContents } from './subject.js';

const extent = (values: Float64Array) => [Math.min(...values), Math.max(...values)] as const;

/** `step` is undefined for an average step. */
function Parts({ step }: { step: number | undefined }) {
  const [parts, clock, { name, unit, parts: series }] = [medianParts.value, forecast.value, subject.value];
  const median = clock.time.map((_, at) => parts.reduce((sum, [, values]) => sum + values[at]!, 0));
  const [least, most] = extent(median);
  const write = (value: number) => withUnit(amount(value, Math.max(most - least, Math.abs(most) / 100)), unit);

  function row(label: string, values: Float64Array, isEffect: boolean) {
    const text = (value: number) => (isEffect ? signed(write(value)) : write(value));
    const [low, high] = extent(values);
    const strongest = values.indexOf(high >= -low ? high : low);
    const peak = isEffect && text(low) !== text(high) ? moment(clock.time[strongest]!, clock) : '–';
    const figure = step === undefined ? combined(values, 'mean') : values[step]!;
    return [label, <strong>{text(figure)}</strong>, <Sparkline history={values} />, text(low), text(high), peak];
  }

  const rows = parts.map(([label, values], at) => row(label, values, at > 0));
  const together = row(series.length > 1 ? 'Together: the sum of the medians' : 'Together: the median', median, false);
  const header = [
    'Part',
    step === undefined ? 'On average' : moment(clock.time[step]!, clock),
    'Step by step',
    'Lowest',
    'Highest',
    'Strongest at',
  ];
  return <Table class="parts" label={`The parts of ${name}`} header={header} rows={[...rows, together]} />;
}

export function Why() {
  const [chosen, setStep] = useState<number>();
  const { time, series } = forecast.value;
  const step = chosen !== undefined && chosen < time.length ? chosen : undefined;
  useEffect(() => void (explaining.result.peek() || explaining.isRunning.peek() || explaining.run()), [outcome.value]);
  const steps = Array.from(time, (at, index) => [index, moment(at, forecast.value)] as const);
  return (
    <Part title="Why?">
      <Hint>
        The median is a level, plus what each season, the holidays, each column known in advance and the other series
        add or take away.
        {questions.overrides.value.length > 0 && ' This is the model’s own median, before your overrides.'}
      </Hint>
      <SubjectChoice>
        <Select<number | undefined>
          label="For"
          options={[[undefined, `All ${spanAhead(forecast.value)}`], ...steps]}
          value={step}
          onChange={setStep}
        />
        {explaining.failure.value && <JobButton job={explaining}>Split the median into parts</JobButton>}
      </SubjectChoice>
      <SubjectContents />
      <JobStatus job={explaining} failure="The median could not be split." isQuiet />
      {explaining.result.value && <Parts step={step} />}
      {(series.length > 1 || findings.value.length > 0) && (
        <div class="findings stack tight">
          <h4>What the model found between the series</h4>
          {findings.value.length > 0 ? (
            <FirstFew items={findings.value} noun="finding" />
          ) : (
            <Hint>It found no exact relation, lead or strong link.</Hint>
          )}
        </div>
      )}
    </Part>
  );
}
