// The second opinion: whether it is wanted, what it will cost, and where its weights come from.
import { computed, signal } from '@preact/signals-core';
import { type Configuration, configure, pretrainedCost } from 'scoregrad-wasm';
import { RELAY_FOLDER } from '../../offline/weights.js';
import { awaited } from '../core/awaited.js';
import { choices } from '../inputs.js';
import { forecasting } from './outcome.js';
import { forTraining, plan } from './plan.js';

let usual: Configuration = {};

/** The page's policy forbids huggingface.co, so while this is unset, nothing can start a download. */
export const weights = signal<File | typeof RELAY_FOLDER>();

/** Whether a service worker is there to fetch the weights for the page. */
export const canDownload = signal(false);

export function configurePage(configuration: Configuration): void {
  configure((usual = configuration));
}

export function takeWeightsFrom(source: typeof weights.value): void {
  if (source === weights.value) return;
  configure({ ...usual, weights: source });
  weights.value = source;
}

export function askForSecondOpinion(isWanted: boolean): void {
  choices.secondOpinion.value = isWanted;
  if (!isWanted && weights.value instanceof File) takeWeightsFrom(undefined);
}

/** For the press of a button that the download's size stands beside. */
export function allowDownload(): void {
  if (plan.value?.training.pretrained && canDownload.value && !weights.value) takeWeightsFrom(RELAY_FOLDER);
}

export const cost = awaited(
  () =>
    plan.value?.training.pretrained && {
      history: forTraining(plan.value.history),
      training: plan.value.training,
      // Either may have changed what is still to be fetched.
      after: [weights.value instanceof File, forecasting.isRunning.value],
    },
  ({ history, training }) => pretrainedCost(history, training),
);

export const shownCost = computed(() => (plan.value?.training.pretrained ? cost.lastGood.value : undefined));
