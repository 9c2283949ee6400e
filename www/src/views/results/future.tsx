// "What will happen?": each total and series with its bands, and the chance and date of passing a threshold.
import { batch } from '@preact/signals';
import { useMemo, useState } from 'preact/hooks';
import type { Subject } from '../../state/data/subjects.js';
import { questions } from '../../state/inputs.js';
import { outcome } from '../../state/plan/outcome.js';
import { chance, threshold, when } from '../../state/results/chance.js';
import { headline } from '../../state/results/headline.js';
import {
  actuals,
  forecast,
  keys,
  OWN_TOTAL,
  subject,
  subjectForecast,
  subjectHistory,
  subjects,
} from '../../state/results/results.js';
import { moment, spanAhead, stepName } from '../../words.js';
import { bound, Checkbox, NumberField, Select, toggled } from '../ui/fields.js';
import { Button, Disclosure, Hint, Name, Part } from '../ui/layout.js';
import { List, PickRow } from '../ui/list.js';
import { Notes } from '../ui/notices.js';
import { Sparkline } from '../ui/sparkline.js';
import { GroupChoice, ResultChart, SubjectContents } from './subject.js';

const PATHS_SHOWN = 20;

function Thumbnail({ of }: { of: Subject }) {
  const [paths, past] = [forecast.value, actuals.value];
  return useMemo(() => {
    const own = paths.sum(of.parts, of.name);
    const [low, median, high] = [0.05, 0.5, 0.95].map((level) => own.quantile(level, of.name));
    const { values } = past.about(of).history().columns[0]!;
    return (
      <Sparkline
        history={values.subarray(-Math.max(12, 2 * own.time.length))}
        outlook={{ low: low!, median: median!, high: high! }}
      />
    );
  }, [paths, past, of]);
}

function OwnTotal() {
  const ticked = questions.ownTotal.value;
  const isTicked = new Set(ticked);
  const tick = (names: string[], isOn: boolean) =>
    batch(() => {
      questions.ownTotal.value = toggled(ticked, names, isOn);
      questions.subject.value = OWN_TOTAL;
    });
  const row = (name: string) => (
    <label class="row" key={name}>
      <input
        type="checkbox"
        checked={isTicked.has(name)}
        onChange={({ currentTarget }) => tick([name], currentTarget.checked)}
      />
      <Name>{name}</Name>
    </label>
  );
  const actions = (matches: string[]) => (
    <div class="buttons">
      <Button class="small" onClick={() => tick(matches, true)}>
        Tick all listed
      </Button>
      <Button class="small" onClick={() => tick(matches, false)}>
        Untick all listed
      </Button>
    </div>
  );
  return (
    <div class="own-total">
      <List
        label="series to add up"
        items={forecast.value.series}
        nameOf={(name) => name}
        row={row}
        actions={actions}
      />
    </div>
  );
}

function Chance() {
  const { time, frequency } = forecast.value;
  const horizon = spanAhead(forecast.value);
  const ways = [
    ['ever', `In at least one ${stepName(frequency)}`],
    ['last', `At the end (${moment(time.at(-1)!, forecast.value)})`],
    ['sum', `Added up over ${horizon}`],
    ['mean', `Averaged over ${horizon}`],
  ] as const;
  const answer = chance.value;
  return (
    <Part title="What is the chance, and when?">
      <div class="inline">
        <Select
          label="The value is"
          options={[
            ['above', 'Above'],
            ['below', 'Below'],
          ]}
          {...bound(questions.side)}
        />
        <NumberField label="Threshold" {...bound(questions.threshold)} />
        <Select label="When" options={ways} value={when.value} onChange={(way) => (questions.when.value = way)} />
      </div>
      <div class="answer" role="status">
        {answer ? (
          <>
            <strong>{answer.figure}</strong>
            <p>
              {answer.meaning} {answer.date && <b>{answer.date}</b>}
            </p>
          </>
        ) : (
          <Hint>Enter a threshold, such as a target, a capacity or the stock in hand.</Hint>
        )}
      </div>
    </Part>
  );
}

export function Future() {
  const [showsPaths, setShowsPaths] = useState(false);
  const { id, name, unit } = subject.value;
  const row = (one: Subject, group: string) => (
    <PickRow
      key={one.id}
      group={group}
      name={one.name}
      isPicked={one.id === id}
      onPick={() => (questions.subject.value = one.id)}
    >
      <Thumbnail of={one} />
    </PickRow>
  );
  return (
    <>
      {keys.value.length > 0 && (
        <div class="inline">
          <GroupChoice />
        </div>
      )}
      <div class="split">
        {subjects.value.length > 1 && (
          <List label="series" items={subjects.value} nameOf={(one) => one.name} row={row} />
        )}
        <div class="stack tight">
          <ResultChart
            series={name}
            caption={headline.value}
            history={subjectHistory.value}
            forecast={subjectForecast.value}
            unit={unit}
            paths={showsPaths ? PATHS_SHOWN : 0}
            threshold={when.value === 'sum' ? undefined : threshold.value}
          >
            <Checkbox label="Show sample paths" value={showsPaths} onChange={setShowsPaths} />
          </ResultChart>
          <SubjectContents />
          <Hint>
            The median is the middle estimate. Expect half of the real values inside the inner band, and nine in ten
            inside the outer one.
          </Hint>
        </div>
      </div>
      {forecast.value.series.length > 1 && (
        <Disclosure summary="Add up a total of your own">
          <OwnTotal />
        </Disclosure>
      )}
      <Chance />
      <Notes notes={[...outcome.value!.model.notes, ...outcome.value!.forecast.notes]} />
    </>
  );
}
