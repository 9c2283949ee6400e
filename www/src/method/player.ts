// Plays a trace: the cloud with its axes, a slider over the moves, and a line on what each move is.
import type { Trace } from 'scoregrad-wasm';
import { button, div, el, fill } from '../ui/dom.js';
import { percent } from '../words.js';
import { createCloud } from './cloud.js';

const [TILT_MS, WHOLE_PLAY_MS, LONGEST_MOVE_MS] = [2000, 8000, 600];

const MOVES = {
  prior: 'The sampler starts here, from noise that the straight-line links between the series have tilted.',
  predictor: 'A predictor move takes away some noise.',
  corrector: 'A corrector move keeps the noise level, and shakes the dots towards likelier places.',
};

const UNLINKED = 'For comparison: pure noise, with each series drawn on its own.';

/** The sampler's noise is linked from the start. Pairing each path with a distant one's value shows it without that. */
function withUnlinkedStart({ series, moves }: Trace): Trace {
  const prior = moves[0]!;
  const distance = 2 * Math.floor(prior.values.length / 4);
  const values = prior.values.map((value, at) =>
    at % 2 === 0 ? value : prior.values[(at + distance) % prior.values.length]!,
  );
  return { series, moves: [{ ...prior, values }, ...moves] };
}

export function createPlayer(sampled: Trace) {
  const trace = withUnlinkedStart(sampled);
  const { moves, series } = trace;
  const last = moves.length - 1;
  const cloud = createCloud(trace);
  const [across, up, caption] = [div('axis across'), div('axis up'), el('p', { className: 'move' })];
  const slider = el('input', { type: 'range', min: '0', max: String(last), ariaLabel: 'Move' });
  const toggle = button('Play', () => (frame ? pause() : play()));
  let frame = 0;

  function show(position: number): void {
    const move = Math.ceil(position);
    const { kind, noise } = moves[move]!;
    cloud
      .draw(position)
      .forEach(([low, high], axis) =>
        fill(
          [across, up][axis]!,
          el('span', {}, low),
          el('strong', { className: 'name' }, series[axis]),
          el('span', {}, high),
        ),
      );
    slider.valueAsNumber = move;
    const text = move === last ? 'Finished: each dot is one possible future of both series.' : MOVES[kind];
    caption.textContent = slider.ariaValueText =
      move === 0 ? UNLINKED : `Move ${move - 1} of ${last - 1}, ${percent(noise)} noise. ${text}`;
  }

  function pause(): void {
    cancelAnimationFrame(frame);
    frame = 0;
    toggle.textContent = 'Play';
  }

  function play(): void {
    const from = slider.valueAsNumber === last ? 0 : slider.valueAsNumber;
    const [start, pace] = [performance.now(), Math.min(LONGEST_MOVE_MS, WHOLE_PLAY_MS / last)];
    toggle.textContent = 'Pause';
    (function advance(): void {
      const played = performance.now() - start;
      // However many moves there are, the tilt is slow enough to see.
      const sinceStart =
        from === 0 ? Math.min(1, played / TILT_MS) + Math.max(0, played - TILT_MS) / pace : played / pace;
      const position = Math.min(last, from + sinceStart);
      show(position);
      if (position === last) return pause();
      frame = requestAnimationFrame(advance);
    })();
  }

  slider.oninput = () => {
    pause();
    show(slider.valueAsNumber);
  };
  cloud.root.ariaLabel = `Possible futures, with “${series[0]}” across and “${series[1]}” up`;
  show(last);
  if (!matchMedia('(prefers-reduced-motion: reduce)').matches) play();
  const key = (kind: string, label: string) => el('span', { className: `key ${kind}` }, label);
  return {
    root: div(
      'stack tight',
      div(
        'keys',
        key('prior', 'Noise'),
        key('predictor', 'Predictor move'),
        key('corrector', 'Corrector move'),
        key('goal', 'Where the dots end'),
      ),
      div('plane', up, cloud.root, across),
      div('transport', toggle, slider),
      caption,
    ),
    pause,
  };
}
