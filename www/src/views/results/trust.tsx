// "Can I trust it?": forecasts of rows that the model was not shown, drawn over what happened.
import { useState } from 'preact/hooks';
import type { Backtest, Scores } from 'scoregrad-wasm';
import { columnOf } from '../../state/data/selection.js';
import { outcome } from '../../state/plan/outcome.js';
import { testing } from '../../state/results/checks.js';
import { shown } from '../../state/results/results.js';
import { accuracyVerdict, coverageVerdict, type Verdict } from '../../state/results/verdict.js';
import { count, percent, period, score, span, whole } from '../../words.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { Disclosure, Hint, keepingFocus, Part, Stat, Table } from '../ui/layout.js';
import { List, PickRow } from '../ui/list.js';
import { Notes } from '../ui/notices.js';
import { SecondOpinionStat } from './second-opinion.js';
import { ResultChart } from './subject.js';

const IN_SHORT: Record<Verdict['tone'], string> = { good: 'Better', poor: 'Worse', '': 'Level' };

function ScoreTable({ result }: { result: Backtest }) {
  const row = (name: string, of: Scores) => [name, ...[of.crps, of.crpsSum, of.medianError, of.energyScore].map(score)];
  const header = ['Lower is better', 'CRPS', 'CRPS of the total', 'Median’s error', 'Energy score'];
  return (
    <Table
      label="Scores"
      header={header}
      rows={[
        row('This model', result),
        row('The last season', result.seasonalNaive),
        row('The last value', result.naive),
      ]}
    />
  );
}

function Report({ result }: { result: Backtest }) {
  const { history, frequency } = shown.value;
  const { windows } = result;
  const series = result.series.map((own, at) => ({ ...own, ...accuracyVerdict(result, frequency, at) }));
  const [pickedName, pick] = useState<string>();
  const picked = series.find(({ name }) => name === pickedName) ?? series[0]!;
  const tally = (tone: Verdict['tone']) => series.filter((one) => one.tone === tone).length;
  const row = ({ name, tone }: typeof picked, group: string) => (
    <PickRow key={name} group={group} name={name} isPicked={name === picked.name} onPick={() => pick(name)}>
      <small class={tone}>{IN_SHORT[tone]}</small>
    </PickRow>
  );
  const tested = period(windows[0]!.time[0]!, windows.at(-1)!.time.at(-1)!, shown.value);
  return (
    <>
      <Hint>
        Tested on {count(windows.length, 'forecast')} of {span(windows[0]!.time.length, frequency)}, for {tested}. The
        model was trained only on the rows before.
      </Hint>
      <div class="stats" role="status">
        <Stat label="The 90% band held" {...coverageVerdict(result)} />
        <Stat label="Against the better simple rule" {...accuracyVerdict(result, frequency)} />
        <SecondOpinionStat result={result} />
        {series.length > 1 && (
          <Stat
            label="Series by series"
            figure={`Better on ${whole(tally('good'))} of ${whole(series.length)}`}
            meaning={`A simple rule won on ${tally('poor') || 'none'}. Large series weigh most in the overall error.`}
          />
        )}
      </div>
      <div class="split">
        {series.length > 1 && <List label="tested series" items={series} nameOf={({ name }) => name} row={row} />}
        <ResultChart
          series={picked.name}
          caption={`The 90% band held ${percent(picked.coverage90)} of the time. ${picked.figure}.`}
          history={history}
          forecast={windows}
          unit={columnOf(history, picked.name).unit}
        />
      </div>
      <Notes notes={result.notes} besides={outcome.value!.forecast.notes} />
      <Disclosure summary="Scores for specialists">
        <ScoreTable result={result} />
      </Disclosure>
    </>
  );
}

export function Trust() {
  const result = testing.result.value;
  return (
    <Part title="Can I trust it?">
      {result ? (
        <Report result={result} />
      ) : (
        <div class="footnote">
          <p>
            A test hides your latest rows, trains a new model{' '}
            {outcome.value!.isLoaded && 'with the saved one’s settings '}on the rest, and forecasts what was hidden. It
            compares that with what really happened, and with simply repeating the last value or season.
          </p>
          <JobButton job={testing} start={keepingFocus(testing.run)} class="primary">
            Test it on my data
          </JobButton>
        </div>
      )}
      <JobStatus job={testing} failure="The test could not be run." />
    </Part>
  );
}
