// Draws a sampler's moves: one dot for each possible future of two series.
import type { Trace } from 'scoregrad-wasm';
import { svg } from '../ui/dom.js';
import { estimate } from '../words.js';

type Extent = [low: number, high: number];

const [WIDTH, HEIGHT] = [440, 340];
/** Only a few dots leave a trail, or the trails would hide the cloud. */
const TRAILS = 40;

const mix = (from: number, to: number, share: number) => from + share * (to - from);

/** Holds nearly all of one series' values, with a margin. */
function extentOf(values: Float64Array, column: number): Extent {
  const own = values.filter((_, at) => at % 2 === column).sort();
  const [low, high] = [own[Math.floor(0.01 * own.length)]!, own[Math.floor(0.99 * own.length)]!];
  const margin = 0.15 * (high - low) || 1;
  return [low - margin, high + margin];
}

/** The view at each move. It closes in as the noise shrinks, and always holds the finished forecast. */
function viewsOf({ moves }: Trace, column: number): Extent[] {
  const views = moves.map(({ values }) => extentOf(values, column));
  for (let move = views.length - 2; move >= 0; move--)
    views[move] = [Math.min(views[move]![0], views[move + 1]![0]), Math.max(views[move]![1], views[move + 1]![1])];
  return views;
}

export function createCloud(trace: Trace) {
  const { moves } = trace;
  const views = [viewsOf(trace, 0), viewsOf(trace, 1)];
  const [trails, dots, goal] = [
    svg('path', { class: 'trails' }),
    svg('path', { class: 'dots' }),
    svg('path', { class: 'goal' }),
  ];
  const root = svg('svg', { class: 'cloud', viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: 'img' }, goal, trails, dots);

  /** `position` counts moves, and may lie between two. Returns the ends of both axes, in words. */
  function draw(position: number): string[][] {
    const move = Math.ceil(position);
    const [before, share] = [Math.max(0, move - 1), 1 - (move - position)];
    const [from, to, last] = [moves[before]!.values, moves[move]!.values, moves.at(-1)!.values];
    const [across, up] = views.map((view) =>
      [0, 1].map((end) => mix(view[before]![end]!, view[move]![end]!, share)),
    ) as [Extent, Extent];
    const place = (x: number, y: number) =>
      `${mix(0, WIDTH, (x - across[0]) / (across[1] - across[0])).toFixed(1)} ${mix(HEIGHT, 0, (y - up[0]) / (up[1] - up[0])).toFixed(1)}`;
    const each = (count: number, path: (at: number) => string) =>
      Array.from({ length: count }, (_, dot) => path(2 * dot)).join('');
    const now = (at: number) => place(mix(from[at]!, to[at]!, share), mix(from[at + 1]!, to[at + 1]!, share));

    goal.setAttribute(
      'd',
      each(last.length / 2, (at) => `M${place(last[at]!, last[at + 1]!)}h0`),
    );
    dots.setAttribute(
      'd',
      each(to.length / 2, (at) => `M${now(at)}h0`),
    );
    trails.setAttribute(
      'd',
      each(Math.min(TRAILS, to.length / 2), (at) => `M${place(from[at]!, from[at + 1]!)}L${now(at)}`),
    );
    root.dataset.move = position === moves.length - 1 ? 'finished' : moves[move]!.kind;
    return [across, up].map(([low, high]) => [estimate(low, high - low), estimate(high, high - low)]);
  }

  return { root, draw };
}
