// The shapes of a sampler's moves: one dot for each possible future of two series.
import type { Trace } from 'scoregrad-wasm';
import { estimate } from '../../words.js';

type Extent = [low: number, high: number];

export const [WIDTH, HEIGHT] = [440, 340];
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

/** The sampler's noise is linked from the start. Pairing each path with a distant one's value shows it without that. */
export function withUnlinkedStart({ series, moves }: Trace): Trace {
  const prior = moves[0]!;
  const distance = 2 * Math.floor(prior.values.length / 4);
  const values = prior.values.map((value, at) =>
    at % 2 === 0 ? value : prior.values[(at + distance) % prior.values.length]!,
  );
  return { series, moves: [{ ...prior, values }, ...moves] };
}

/** Gives SVG paths, and the ends of both axes in words. `position` counts moves, and may lie between two. */
export function cloudOf(trace: Trace) {
  const { moves } = trace;
  const views = [viewsOf(trace, 0), viewsOf(trace, 1)];

  return (position: number) => {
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

    return {
      goal: each(last.length / 2, (at) => `M${place(last[at]!, last[at + 1]!)}h0`),
      dots: each(to.length / 2, (at) => `M${now(at)}h0`),
      trails: each(Math.min(TRAILS, to.length / 2), (at) => `M${place(from[at]!, from[at + 1]!)}L${now(at)}`),
      axes: [across, up].map(([low, high]) => [estimate(low, high - low), estimate(high, high - low)]),
    };
  };
}
