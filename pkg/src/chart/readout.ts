// The box of values that follows the cursor. A screen reader speaks it as it changes.
import type uPlot from 'uplot';
import { element } from './dom.js';
import { timeWriter, valueWriter } from './format.js';
import { entriesOf, labelOf, textOf } from './legend.js';
import type { PlotState } from './plot.js';
import { valueBounds } from './scene.js';

const GAP = 12;

/** Returns a function that fills `box` with a row of the current scene and view, or empties it. */
export function readoutWriter(
  box: HTMLElement,
  plot: uPlot,
  { scene, range, theme }: PlotState,
): (row: number | null) => void {
  const [entries, writeTime, writeValue] = [
    entriesOf(scene, theme.bands),
    timeWriter(scene),
    valueWriter(valueBounds(scene, range)),
  ];
  box.style.backgroundColor = theme.background;

  return (row) => {
    const time = scene.time[row ?? -1];
    if (row === null || time === undefined) return box.replaceChildren();
    const lines = entries.flatMap((entry) => {
      const text = textOf(entry, row, writeValue);
      return text ? [element('div', '', labelOf(entry), ' ', element('b', '', text))] : [];
    });
    box.replaceChildren(element('strong', '', writeTime(time)), ...(lines.length > 0 ? lines : ['No value']));
    const cursor = plot.over.offsetLeft + plot.valToPos(time, 'x');
    const left = cursor > plot.width / 2 ? cursor - GAP - box.offsetWidth : cursor + GAP;
    box.style.left = `${Math.max(0, Math.min(left, plot.width - box.offsetWidth))}px`;
  };
}
