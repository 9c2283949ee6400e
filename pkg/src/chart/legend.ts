// The things that a scene shows, by name: for the legend, the readout and the table.
import { element } from './dom.js';
import type { Bounds, Scene } from './scene.js';
import type { Ink, Theme } from './theme.js';

export interface Entry {
  label: string;
  ink: Ink;
  shape: 'line' | 'dashes' | 'area';
  opacity: number;
  /** The value or range in a row of the scene. */
  at?: (row: number) => number | Bounds | null | undefined;
}

export function entriesOf(
  { time, observed, steps, expected, threshold, baseline, holidays }: Scene,
  { inner, outer }: Theme['bands'],
): Entry[] {
  const step = (row: number) => steps.get(time[row]!);
  const entries: Entry[] = [];
  if (observed.some((value) => value !== null))
    entries.push({ label: 'Actual', ink: 'history', shape: 'line', opacity: 1, at: (row) => observed[row] });
  if (steps.size > 0) {
    entries.push(
      { label: 'Median', ink: 'forecast', shape: 'line', opacity: 1, at: (row) => step(row)?.median },
      { label: '50% band', ink: 'forecast', shape: 'area', opacity: inner + outer, at: (row) => step(row)?.inner },
      { label: '90% band', ink: 'forecast', shape: 'area', opacity: outer, at: (row) => step(row)?.outer },
    );
  }
  if (baseline.size > 0)
    entries.push({
      label: 'Baseline',
      ink: 'text',
      shape: 'dashes',
      opacity: 0.8,
      at: (row) => baseline.get(time[row]!),
    });
  if (expected.size > 0) {
    entries.push(
      { label: 'Alarm', ink: 'alarm', shape: 'area', opacity: 0.5 },
      { label: 'Expected', ink: 'forecast', shape: 'area', opacity: inner, at: (row) => expected.get(time[row]!) },
    );
  }
  if (threshold !== undefined) entries.push({ label: 'Threshold', ink: 'text', shape: 'line', opacity: 0.5 });
  if (holidays.size > 0) entries.push({ label: 'Holiday', ink: 'holiday', shape: 'area', opacity: 0.5 });
  return entries;
}

/** What the axes are measured in, or nothing where there is nothing to say. */
export function measuresOf({ unit, timeZone }: Scene): string {
  return [unit && `Values in ${unit}`, timeZone && `Times in ${timeZone}`].filter(Boolean).join(' · ');
}

export function labelOf({ label, ink, shape, opacity }: Entry): HTMLElement {
  const swatch = element('span', `swatch ${shape} ${ink}`);
  swatch.style.opacity = String(opacity);
  return element('span', 'entry', swatch, label);
}

/** Empty where the entry has nothing in that row. */
export function textOf(entry: Entry, row: number, write: (value: number) => string): string {
  return [entry.at?.(row) ?? []].flat().map(write).join(' to ');
}
