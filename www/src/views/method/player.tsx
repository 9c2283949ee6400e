// Plays a trace: the cloud with its axes, a slider over the moves, and a line on what each move is.
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Trace } from 'scoregrad-wasm';
import { cloudOf, HEIGHT, WIDTH } from '../../state/results/cloud.js';
import { percent } from '../../words.js';
import { Button } from '../ui/layout.js';

const [TILT_MS, WHOLE_PLAY_MS, LONGEST_MOVE_MS] = [2000, 8000, 600];

const MOVES = {
  prior: 'The sampler starts here, from noise that the straight-line links between the series have tilted.',
  predictor: 'A predictor move takes away some noise.',
  corrector: 'A corrector move keeps the noise level, and shakes the dots towards likelier places.',
};
const KEYS = { prior: 'Noise', predictor: 'Predictor move', corrector: 'Corrector move', goal: 'Where the dots end' };

function captionOf({ moves }: Trace, move: number): string {
  if (move === 0) return 'For comparison: pure noise, with each series drawn on its own.';
  const { kind, noise } = moves[move]!;
  const text = move === moves.length - 1 ? 'Finished: each dot is one possible future of both series.' : MOVES[kind];
  return `Move ${move - 1} of ${moves.length - 2}, ${percent(noise)} noise. ${text}`;
}

/** The position counts moves, and may lie between two. */
function usePlayback(last: number) {
  const isStill = () => matchMedia('(prefers-reduced-motion: reduce)').matches;
  const [state, setState] = useState(() => ({ position: isStill() ? last : 0, isPlaying: !isStill() }));
  useEffect(() => {
    if (!state.isPlaying) return;
    const [from, start, pace] = [state.position, performance.now(), Math.min(LONGEST_MOVE_MS, WHOLE_PLAY_MS / last)];
    let frame = requestAnimationFrame(function advance(): void {
      const played = performance.now() - start;
      // However many moves there are, the tilt is slow enough to see.
      const moved = from === 0 ? Math.min(1, played / TILT_MS) + Math.max(0, played - TILT_MS) / pace : played / pace;
      const position = Math.min(last, from + moved);
      setState((now) => (now.isPlaying ? { position, isPlaying: position < last } : now));
      frame = requestAnimationFrame(advance);
    });
    return () => cancelAnimationFrame(frame);
  }, [state.isPlaying]);
  return [state, setState] as const;
}

export function Player({ trace }: { trace: Trace }) {
  const { moves, series } = trace;
  const last = moves.length - 1;
  const [{ position, isPlaying }, setState] = usePlayback(last);
  const { goal, trails, dots, axes } = useMemo(() => cloudOf(trace), [trace])(position);
  const move = Math.ceil(position);
  const caption = captionOf(trace, move);
  const axis = (which: number) => (
    <div class={`axis ${which ? 'up' : 'across'}`}>
      <span>{axes[which]![0]}</span>
      <strong class="name">{series[which]}</strong>
      <span>{axes[which]![1]}</span>
    </div>
  );
  return (
    <div class="stack tight">
      <div class="keys">
        {Object.entries(KEYS).map(([kind, label]) => (
          <span class={`key ${kind}`}>{label}</span>
        ))}
      </div>
      <div class="plane">
        {axis(1)}
        <svg
          class="cloud"
          viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
          role="img"
          aria-label={`Possible futures, with “${series[0]}” across and “${series[1]}” up`}
          data-move={position === last ? 'finished' : moves[move]!.kind}
        >
          <path class="goal" d={goal} />
          <path class="trails" d={trails} />
          <path class="dots" d={dots} />
        </svg>
        {axis(0)}
      </div>
      <div class="transport">
        <Button onClick={() => setState({ position: position === last ? 0 : position, isPlaying: !isPlaying })}>
          {isPlaying ? 'Pause' : 'Play'}
        </Button>
        <input
          type="range"
          min={0}
          max={last}
          value={move}
          aria-label="Move"
          aria-valuetext={caption}
          onInput={({ currentTarget }) => setState({ position: currentTarget.valueAsNumber, isPlaying: false })}
        />
      </div>
      <p class="move">{caption}</p>
    </div>
  );
}
