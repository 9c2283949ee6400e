// Everything that the user has given or chosen. The rest of the store is derived from this:
// source and choices → reading → selection → plan → outcome, and with the questions → the results.
import { signal } from '@preact/signals-core';
import type { Encoder, Forecast, Model, ParsedTable, Preset, ReadOptions, Sampler, Sde } from 'scoregrad-wasm';
import { type Pairs, signalsOf } from './core/signals.js';
import type { Assumption } from './plan/assumption.js';
import type { Span } from './plan/horizon.js';

export interface Source {
  name: string;
  /** A table comes from a saved forecast, and cannot be read in another way. */
  contents: File | string | ParsedTable;
  credit?: string;
  /** A sample runs at once, with what its user would have chosen. */
  sample?: Partial<Choices>;
  /** For values whose unit the contents do not give. */
  unit?: string;
}

export type Role = 'target' | 'covariate' | 'ignored';

/** Dates from `first` to `last` that share a name. */
export interface DayRun {
  name: string;
  first: number;
  last: number;
}

/** Whatever is left undefined keeps the package's default. */
export interface Advanced extends Pick<Sampler, 'predictor' | 'corrector'> {
  preset?: Preset;
  sde?: Sde;
  encoder?: Encoder;
  trainingSteps?: number;
  samplerSteps?: number;
  samples?: number;
  seed?: number;
  device?: 'cpu' | 'webgpu';
}

/** What a forecast depends on. In a number, NaN stands for an entry that was refused. */
export interface Choices {
  read: ReadOptions;
  /** What the reader suggested before the user's first correction, which builds on it. */
  suggested: ReadOptions;
  timeZone: string | undefined;
  /** Whether times without an offset are UTC, and not the zone's own. Undefined leaves it to the evidence. */
  writtenInUtc: boolean | undefined;
  roles: Pairs<string, Role>;
  /** It holds only for rows of its frequency. */
  horizon: (Span & { frequency: string }) | undefined;
  holidays: string | undefined;
  ownDays: DayRun[];
  assumptions: Pairs<string, Assumption>;
  secondOpinion: boolean;
  advanced: Advanced;
}

/** A period's figure, set by judgement. */
export interface Override {
  /** The subject's id, name and series. */
  id: string;
  subject: string;
  parts: string[];
  frequency: string;
  start: number;
  label: string;
  value: number;
}

/** What is asked of a forecast. None of it needs a new one. */
export interface Questions {
  /** The id of what the results are about. */
  subject: string | undefined;
  groupBy: string | undefined;
  /** The series in a total of the user's own. */
  ownTotal: string[];
  /** The budget's frequency. */
  period: string | undefined;
  fiscalYearStart: number | undefined;
  overrides: Override[];
  side: 'above' | 'below';
  threshold: number | undefined;
  when: 'ever' | 'last' | 'sum' | 'mean' | undefined;
  serviceLevel: number;
  leadTime: number | undefined;
  scenario: Pairs<string, Assumption>;
  alarmLevel: number;
  alarmDuration: number | undefined;
  alarmsFrom: number | undefined;
}

export type Place = 'future' | 'plan' | 'trust' | 'unusual' | 'since';

export const source = signal<Source>();

/** A model from a file, which forecasts without training and fixes the settings that it was trained with. */
export const savedModel = signal<{ name: string; model: Model }>();

/** A saved forecast, as it was issued. Its settings carry over to newer data, which is then compared with it. */
export const previous = signal<{ name: string; forecast: Forecast }>();

export const choices = signalsOf<Choices>({
  read: {},
  suggested: {},
  timeZone: undefined,
  writtenInUtc: undefined,
  roles: [],
  horizon: undefined,
  holidays: undefined,
  ownDays: [],
  assumptions: [],
  secondOpinion: false,
  advanced: {},
});

export const questions = signalsOf<Questions>({
  subject: undefined,
  groupBy: undefined,
  ownTotal: [],
  period: undefined,
  fiscalYearStart: undefined,
  overrides: [],
  side: 'above',
  threshold: undefined,
  when: undefined,
  serviceLevel: 0.95,
  leadTime: undefined,
  scenario: [],
  alarmLevel: 0.9,
  alarmDuration: undefined,
  alarmsFrom: undefined,
});

/** Where the user is on the page. */
export const showing = signalsOf({
  place: undefined as Place | undefined,
  picker: false,
  method: false,
  /** A large file waits for this on a phone. */
  readsAnyway: false,
  /** What became of files that were given but not opened. */
  refusal: undefined as { title: string; error?: unknown } | undefined,
});
