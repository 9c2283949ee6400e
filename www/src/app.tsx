// Draws the page from the store.
import { effect } from '@preact/signals';
import { render } from 'preact';
import { update } from './offline/register.js';
import { isPhone, reading } from './state/data/reading.js';
import { showing, source } from './state/inputs.js';
import { forecasting, outcome } from './state/plan/outcome.js';
import { DataCard } from './views/data/data-card.js';
import { acceptDrops, Picker } from './views/data/picker.js';
import { SavedNotices } from './views/data/saved.js';
import { MethodCard } from './views/method/method-card.js';
import { ResultsCard } from './views/results/results-card.js';
import { SetupCard } from './views/setup/setup-card.js';
import { Button, Notice } from './views/ui/layout.js';

function UpdateNotice() {
  if (!update.value) return null;
  const { isBlocked, reload } = update.value;
  return (
    <Notice
      role="status"
      text={
        isBlocked
          ? 'Close this page’s other tabs, then reload.'
          : 'A new version is ready. Reloading clears your data and results.'
      }
    >
      <Button onClick={reload}>Reload</Button>
    </Notice>
  );
}

const App = ({ offerGpu }: { offerGpu: boolean }) => (
  <>
    <UpdateNotice />
    <SavedNotices />
    {(!source.value || showing.picker.value) && <Picker />}
    {source.value && <DataCard source={source.value} />}
    {reading.value && <SetupCard reading={reading.value} offerGpu={offerGpu} />}
    {outcome.value && <ResultsCard of={outcome.value} />}
    {outcome.value && <MethodCard of={outcome.value} />}
  </>
);

export function startApp({ offerGpu }: { offerGpu: boolean }): void {
  isPhone.value = matchMedia('(pointer: coarse) and (hover: none)').matches;
  acceptDrops();
  effect(() => void document.body.classList.toggle('working', source.value !== undefined));
  // Nothing is stored, so a reload would lose the forecast. A sample's is one click away.
  addEventListener('beforeunload', (event) => {
    if (!source.value?.sample && (outcome.value || forecasting.isRunning.value)) event.preventDefault();
  });
  render(<App offerGpu={offerGpu} />, document.getElementById('app')!);
}
