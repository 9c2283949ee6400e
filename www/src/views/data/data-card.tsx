// Step 1: what was understood of the source.
import { type ParsedTable, ScoreGradError } from 'scoregrad-wasm';
import { isTable, type Reading } from '../../state/data/read.js';
import { read, reading, riskyMemory } from '../../state/data/reading.js';
import { choices, showing, type Source } from '../../state/inputs.js';
import { every, hasTimesOfDay, period, whole } from '../../words.js';
import { Button, Card, Disclosure, Hint, keepingFocus, Notice } from '../ui/layout.js';
import { ErrorNotice, Notes } from '../ui/notices.js';
import { Columns } from './columns.js';
import { correctable, Corrections } from './corrections.js';
import { Questions } from './questions.js';

const NOTES = 'data-notes';

/** The "Split by" menu takes the place of the note on categories. */
const notesOf = ({ notes }: ParsedTable) => notes.filter(({ code }) => code !== 'categories');

const remedies = (error: unknown) => correctable(error instanceof ScoreGradError ? error.options : []);

/** The notes may lie under the next card, so the facts lead to them. */
function Facts({ table }: { table: ParsedTable }) {
  const { time, columns, frequency, timeZone = 'UTC, or as written' } = table;
  const notes = notesOf(table).length;
  const showNotes = () => document.getElementById(NOTES)!.scrollIntoView({ block: 'center' });
  const items = {
    Columns: whole(columns.length),
    Rows: whole(time.length),
    Frequency: every(frequency),
    Covers: period(time[0]!, time.at(-1)!, table),
    Times: hasTimesOfDay(table) && timeZone,
    Notes: notes > 0 && (
      <Button class="link" onClick={showNotes}>
        {whole(notes)} to read
      </Button>
    ),
  };
  return (
    <dl class="facts">
      {Object.entries(items).map(
        ([term, text]) =>
          text && (
            <div>
              <dt>{term}</dt>
              <dd>{text}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

function Understood({ of }: { of: Reading }) {
  const error = read.error.value;
  return (
    <>
      <Facts table={of.table} />
      <Questions of={of} />
      <Columns of={of} />
      <Notes id={NOTES} notes={notesOf(of.table)} />
      {error !== undefined && (
        <ErrorNotice title="That correction does not work, so the last good reading is kept." error={error} />
      )}
      {!isTable(of.source.contents) && (
        <Disclosure summary="Something read wrongly? Correct it" demandsAttention={error !== undefined}>
          <Hint>Each change is applied at once. Whatever you leave blank or unticked is worked out for you.</Hint>
          <Corrections file={of.table.source} marked={remedies(error)} />
        </Disclosure>
      )}
    </>
  );
}

/** Offers the controls that the error names and those already set, since no other could help. */
function Unread() {
  const [error, memory] = [read.error.value, riskyMemory.value];
  const options = correctable([...remedies(error), ...Object.keys(choices.read.value)]);
  if (memory) {
    const text = `Reading this file needs about ${whole(memory)} MB of memory. A phone or tablet may close the page, so a computer is safer.`;
    return (
      <Notice tone="warning" role="alert" text={text}>
        <Button onClick={keepingFocus(() => (showing.readsAnyway.value = true))}>Read it anyway</Button>
      </Notice>
    );
  }
  if (error === undefined)
    return (
      <p class="waiting" role="status">
        Reading…
      </p>
    );
  const mayPass = error instanceof ScoreGradError && error.code === 'load-failed';
  return (
    <>
      <ErrorNotice title={`This could not be read${options.length > 0 ? ' yet' : ''}.`} error={error}>
        <Button onClick={keepingFocus(mayPass ? () => read.retry() : () => (showing.picker.value = true))}>
          {mayPass ? 'Try again' : 'Choose other data'}
        </Button>
      </ErrorNotice>
      {options.length > 0 && <Corrections file={undefined} options={options} />}
    </>
  );
}

export function DataCard({ source }: { source: Source }) {
  const beside = (
    <>
      <p class="subject">
        {source.name}
        {source.credit && <small>Source: {source.credit}</small>}
      </p>
      <Button onClick={() => (showing.picker.value = !showing.picker.value)}>Change data</Button>
    </>
  );
  return (
    <Card step={1} title="Your data" beside={beside} arrival={source} isBusy={read.isPending.value}>
      {reading.value ? <Understood of={reading.value} /> : <Unread />}
    </Card>
  );
}
