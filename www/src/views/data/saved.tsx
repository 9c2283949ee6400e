// Which saved files are in use, and which files could not be opened.
import { useEffect, useRef } from 'preact/hooks';
import { openFiles, stopUsingSaved } from '../../state/actions.js';
import { isTable } from '../../state/data/read.js';
import { previous, savedModel, showing, source } from '../../state/inputs.js';
import { period, quoted, span } from '../../words.js';
import { FileButton } from '../ui/files.js';
import { Button, keepingFocus, Notice } from '../ui/layout.js';
import { ErrorNotice } from '../ui/notices.js';

function ModelNotice() {
  if (!savedModel.value) return null;
  const { name, model } = savedModel.value;
  const { series, horizon, frequency } = model.info;
  return (
    <Notice
      role="status"
      text={`Using the saved model “${name}”. It forecasts ${quoted(series)} ${span(horizon, frequency)} ahead, from the data you add, with no training.`}
    >
      <Button onClick={keepingFocus(() => (savedModel.value = undefined))}>Stop using it</Button>
    </Notice>
  );
}

/** On the saved forecast's own data this belongs with the results, and else above the newer data. */
export function PreviousNotice({ isAlone }: { isAlone: boolean }) {
  if (!previous.value || !source.value || isTable(source.value.contents) !== isAlone) return null;
  const { name, forecast } = previous.value;
  if (isAlone)
    return (
      <Notice
        role="status"
        text={`This is the saved forecast “${name}”. Add newer data to see how it did, and to forecast again with the same settings.`}
      >
        <FileButton onFiles={openFiles}>Add newer data</FileButton>
      </Notice>
    );
  const covered = period(forecast.time[0]!, forecast.time.at(-1)!, forecast);
  return (
    <Notice role="status" text={`Using the settings of “${name}”, and comparing with its forecast of ${covered}.`}>
      <Button onClick={keepingFocus(stopUsingSaved)}>Start afresh</Button>
    </Notice>
  );
}

export function SavedNotices() {
  const refusal = showing.refusal.value;
  const root = useRef<HTMLDivElement>(null);
  useEffect(
    () => void ((refusal || savedModel.value) && root.current!.scrollIntoView({ block: 'nearest' })),
    [refusal, savedModel.value],
  );
  return (
    <div class="stack tight" ref={root}>
      {refusal && <ErrorNotice {...refusal} />}
      <ModelNotice />
      <PreviousNotice isAlone={false} />
    </div>
  );
}
