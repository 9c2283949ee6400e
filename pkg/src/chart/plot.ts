// Sets up uPlot, which draws the axes and the observations and tracks the mouse.
import type uPlot from 'uplot';
import { drawScene } from './draw.js';
import { valueLabels } from './format.js';
import { type Scene, valueBounds } from './scene.js';
import type { Theme } from './theme.js';
import { finestStep, INDEX_STEPS, TIME_STEPS, timeLabels, timeTicks } from './time-axis.js';
import type { TimeRange } from './types.js';

declare const require: (path: string) => unknown;

/** What the plot reads each time it draws. */
export interface PlotState {
  scene: Scene;
  theme: Theme;
  range: TimeRange;
}

const translucent = (colour: string, percent: number) => `color-mix(in srgb, ${colour} ${percent}%, transparent)`;

function axesOf(state: PlotState): uPlot.Axis[] {
  const font = `12px ${state.theme.font}`;
  const isIndex = () => state.scene.frequency === 'index';
  const shared = { font, stroke: () => translucent(state.theme.text, 72), ticks: { show: false } };
  const time: uPlot.Axis = {
    ...shared,
    size: 42,
    gap: 8,
    lineGap: 1.25,
    grid: { show: false },
    border: { show: true, width: 1, stroke: () => translucent(state.theme.text, 25) },
    space: () => (state.range.to - state.range.from < 10_000 ? 90 : 62),
    incrs: () => (isIndex() ? INDEX_STEPS : TIME_STEPS.filter((step) => step >= finestStep(state.scene.frequency))),
    splits(_plot, _axis, from, to, step) {
      if (isIndex()) return timeTicks(from, to, step, true);
      const { wallOf, timeOf } = state.scene.clock;
      return [...new Set(timeTicks(wallOf(from), wallOf(to), step, false).map(timeOf))];
    },
    values: (_plot, ticks, _axis, _space, step) =>
      isIndex() ? ticks.map(String) : timeLabels(ticks.map(state.scene.clock.wallOf), step),
  };
  const value: uPlot.Axis = {
    ...shared,
    gap: 8,
    space: 44,
    grid: { width: 1, stroke: () => translucent(state.theme.text, 9) },
    values: (_plot, ticks, _axis, _space, step) => valueLabels(ticks, step),
    size({ ctx }, labels: string[] | null) {
      ctx.save();
      ctx.font = font;
      const widest = Math.max(0, ...(labels ?? []).map((label) => ctx.measureText(label).width));
      ctx.restore();
      return Math.ceil(widest) + 12;
    },
  };
  return [time, value];
}

/** Observations with a gap on both sides, which a line cannot show. */
function lonePoints({ observed }: Scene): number[] {
  const isGap = (row: number) => (observed[row] ?? null) === null;
  const rows: number[] = [];
  for (let row = 0; row < observed.length; row++) if (!isGap(row) && isGap(row - 1) && isGap(row + 1)) rows.push(row);
  return rows;
}

export function createPlot(
  target: HTMLElement,
  state: PlotState,
  onCursor: (row: number | null) => void,
  onSelect: (range: TimeRange) => void,
): uPlot {
  // uPlot adds listeners to the window as it loads, so it is loaded here and not on import.
  const Plot = require('uplot/dist/uPlot.cjs.js') as typeof uPlot;
  const ink = () => state.theme.history;

  function select(plot: uPlot): void {
    const { left, width } = plot.select;
    plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
    if (width > 0) onSelect({ from: plot.posToVal(left, 'x'), to: plot.posToVal(left + width, 'x') });
  }

  const options: uPlot.Options = {
    width: target.clientWidth || 600,
    height: target.clientHeight || 320,
    padding: [10, 18, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { setScale: false, dist: 6 }, bind: { dblclick: () => null } },
    scales: {
      x: { time: false, range: () => [state.range.from, state.range.to] },
      y: { range: () => Plot.rangeNum(...valueBounds(state.scene, state.range), 0.06, true) },
    },
    axes: axesOf(state),
    series: [
      {},
      {
        stroke: ink,
        width: 1.4,
        pxAlign: false,
        points: { show: false, size: 4, fill: ink, filter: () => lonePoints(state.scene) },
      },
    ],
    hooks: {
      drawAxes: [(plot) => drawScene(plot, state.scene, state.theme)],
      setCursor: [({ cursor }) => onCursor(cursor.left! < 0 ? null : (cursor.idx ?? null))],
      setSelect: [select],
    },
  };
  return new Plot(options, [state.scene.time, state.scene.observed], target);
}
