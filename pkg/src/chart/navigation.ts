// Zooming and moving by keyboard and by touch. uPlot itself handles only the mouse.
import type uPlot from 'uplot';
import type { PlotState } from './plot.js';
import { indexFrom, type Scene, wholeRange } from './scene.js';
import type { TimeRange } from './types.js';

const LEAST_ROWS = 4;

/** Moves a range onto the data, and widens one that would show too few rows. Whole numbers keep a row on its edge in view. */
export function confine(scene: Scene, { from, to }: TimeRange): TimeRange {
  const whole = wholeRange(scene);
  const extent = whole.to - whole.from;
  const span = Math.min(extent, Math.ceil(Math.max(to - from, (LEAST_ROWS * extent) / Math.max(1, scene.time.length))));
  const start = Math.min(whole.to - span, Math.max(whole.from, Math.round((from + to - span) / 2)));
  return { from: start, to: start + span };
}

/** `fixed` is the time that stays in place: by default the end of the data if it is in view, and else the middle. */
export function scaled({ scene, range: { from, to } }: PlotState, factor: number, fixed?: number): TimeRange {
  const pivot = fixed ?? (to >= wholeRange(scene).to ? to : (from + to) / 2);
  return { from: pivot - (pivot - from) * factor, to: pivot + (to - pivot) * factor };
}

const shifted = ({ from, to }: TimeRange, by: number) => ({ from: from + by, to: to + by });

export function addNavigation(
  surface: HTMLElement,
  plot: uPlot,
  state: PlotState,
  zoom: (range?: TimeRange) => void,
): void {
  const hideCursor = () => plot.setCursor({ left: -10, top: -10 });

  function pointAt(row: number): void {
    const { scene, range } = state;
    const time = scene.time[Math.min(scene.time.length - 1, Math.max(0, row))];
    if (time === undefined) return;
    const outside = time - Math.min(range.to, Math.max(range.from, time));
    if (outside !== 0) zoom(shifted(range, outside));
    plot.setCursor({ left: Math.max(0, plot.valToPos(time, 'x')), top: 1 });
  }

  surface.addEventListener('keydown', (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { time, fans } = state.scene;
    const row = plot.cursor.left! < 0 ? undefined : (plot.cursor.idx ?? undefined);
    const entry = Math.min(state.range.to, Math.max(state.range.from, fans[0]?.steps[0]?.time ?? Infinity));
    const move = (by: number) => () => pointAt(row === undefined ? indexFrom(time, entry) : row + by);
    const scale = (factor: number) => () => {
      zoom(scaled(state, factor, row === undefined ? undefined : time[row]));
      if (row !== undefined) pointAt(row);
    };
    const actions: Record<string, () => void> = {
      ArrowLeft: move(-1),
      ArrowRight: move(1),
      PageUp: move(-10),
      PageDown: move(10),
      Home: () => pointAt(0),
      End: () => pointAt(Infinity),
      '+': scale(0.5),
      '=': scale(0.5),
      '-': scale(2),
      '0': () => zoom(),
    };
    if (event.key === 'Escape') hideCursor();
    if (!Object.hasOwn(actions, event.key)) return;
    event.preventDefault();
    actions[event.key]!();
  });
  surface.addEventListener('blur', hideCursor);
  plot.over.addEventListener('dblclick', () => zoom());

  // A tap reaches uPlot as a mouse move and shows the readout; a drag moves along the time axis.
  let grabbed = 0;
  plot.over.addEventListener('pointerdown', ({ offsetX }) => (grabbed = plot.posToVal(offsetX, 'x')));
  plot.over.addEventListener('pointermove', ({ pointerType, isPrimary, offsetX }) => {
    if (pointerType === 'touch' && isPrimary) zoom(shifted(state.range, grabbed - plot.posToVal(offsetX, 'x')));
  });
}
