// What the user can do that changes several inputs at once.
import { batch } from '@preact/signals-core';
import { loadModel } from 'scoregrad-wasm';
import { quoted } from '../words.js';
import { until } from './core/awaited.js';
import { namesOf } from './data/columns.js';
import { isTable } from './data/read.js';
import { reading } from './data/reading.js';
import { shopSample } from './data/samples.js';
import { choices, type Choices, previous, questions, savedModel, showing, source, type Source } from './inputs.js';
import { markedDays } from './plan/calendar.js';
import { forecasting } from './plan/outcome.js';
import { ahead, isSettled, plan } from './plan/plan.js';
import { allowDownload } from './plan/second-opinion.js';
import { applyOverrides } from './results/overrides.js';
import { readSaved, type Saved, SAVED_ENDING } from './saved/format.js';

export const MODEL_ENDING = '.safetensors';

export function forecastNow(): Promise<void> {
  allowDownload();
  ahead.retry();
  markedDays.retry();
  showing.method.value = false;
  return forecasting.run();
}

export function lookAhead(steps: number): Promise<void> {
  choices.horizon.value = { amount: steps, unit: 'step', frequency: plan.value!.frequency };
  return forecastNow();
}

export function drawPaths(samples: number): Promise<void> {
  choices.advanced.value = { ...choices.advanced.value, samples };
  return forecastNow();
}

/** What is the user's own, and not one file's: the columns' roles stay for the next export. A sample's do not. */
function lastingChoices(): Partial<Choices> {
  const { roles, holidays, advanced, horizon } = choices.snapshot();
  return source.value?.sample ? { advanced } : { roles, holidays, advanced, horizon };
}

/** How the last file's dates and numbers were guessed to be written says nothing of the next one's. */
const forNewerData = (saved: Partial<Choices>): Partial<Choices> => ({
  ...saved,
  suggested: { ...saved.suggested, dateOrder: undefined, decimal: undefined },
});

function show(next: Source): void {
  source.value = next;
  showing.reset();
}

/** Resolves to whether the source is still the open one, and can be forecast. */
async function isReady(opened: Source): Promise<boolean> {
  await until(() => isSettled.value);
  return source.value === opened && plan.value !== undefined;
}

/** A sample is forecast at once, and so is the newer data for a saved forecast. */
export async function openSource(next: Source): Promise<void> {
  const continues = previous.value !== undefined && !next.sample;
  batch(() => {
    forecasting.stop();
    if (next.sample) previous.value = savedModel.value = undefined;
    if (continues) choices.reset(forNewerData(choices.snapshot()));
    else choices.reset(next.sample ? { advanced: choices.advanced.value, ...next.sample } : lastingChoices());
    show(next);
  });
  await until(() => isSettled.value);
  if (source.value !== next) return;
  if (!continues && reading.value) questions.reset();
  if ((next.sample || continues) && plan.value) await forecasting.run();
}

export async function showMethodOnSample(): Promise<void> {
  const opened = openSource(shopSample());
  showing.method.value = true;
  await opened;
}

/** With newer data, the saved settings are applied to it. Without, the saved results are shown as they were. */
async function openSaved(name: string, saved: Saved, newer: Source | undefined): Promise<void> {
  const { table, model, forecast } = saved;
  const issued = applyOverrides(saved.questions.overrides ?? [], forecast, { ...table, history: table }).forecast;
  const own = { name: saved.name, contents: table };
  let opened: Promise<void> | undefined;
  batch(() => {
    savedModel.value = undefined;
    previous.value = { name, forecast: issued };
    choices.reset(saved.choices);
    questions.reset(saved.questions);
    if (newer) opened = openSource({ ...newer });
    else show(own);
  });
  if (newer) return opened;
  if (await isReady(own)) forecasting.adopt({ plan: plan.value!, model, forecast, isLoaded: false });
}

export function stopUsingSaved(): void {
  batch(() => {
    previous.value = undefined;
    questions.reset();
    choices.reset({ advanced: choices.advanced.value });
  });
}

async function loaded<Value>(
  file: File,
  what: string,
  load: (file: File) => Promise<Value>,
): Promise<Value | undefined> {
  try {
    return await load(file);
  } catch (error) {
    showing.refusal.value = { title: `“${file.name}” could not be opened as a saved ${what}.`, error };
    return undefined;
  }
}

/** Takes one table, and one saved forecast or model to go with it. */
export async function openFiles(files: File[]): Promise<void> {
  const ends = (file: File, ending: string) => file.name.toLowerCase().endsWith(ending);
  const kept = files.find((file) => ends(file, SAVED_ENDING) || ends(file, MODEL_ENDING));
  const table = files.find((file) => !ends(file, SAVED_ENDING) && !ends(file, MODEL_ENDING));
  const data = table && { name: table.name, contents: table };
  let opened: Promise<void> | undefined;

  if (kept && ends(kept, SAVED_ENDING)) {
    const saved = await loaded(kept, 'forecast', readSaved);
    if (!saved) return;
    const open = source.value;
    opened = openSaved(kept.name, saved, data ?? (open && !open.sample && !isTable(open.contents) ? open : undefined));
  } else {
    const model = kept && (await loaded(kept, 'model', async (file) => loadModel(await file.arrayBuffer())));
    if (kept && !model) return;
    batch(() => {
      if (model) savedModel.value = { name: kept.name, model };
      showing.refusal.value = undefined;
      opened = data && openSource(data);
    });
  }
  const others = namesOf(files.filter((file) => file !== kept && file !== table));
  if (others.length > 0)
    showing.refusal.value = {
      title: `The page takes one table at a time, so it did not open ${quoted(others)}. To forecast several together, put them in one table.`,
    };
  await opened;
}
