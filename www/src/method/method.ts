// "How it works": the real sampler, move by move, on two of the user's series.
import { fit, type Model, type Sde } from 'scoregrad-wasm';
import type { Session, Tab } from '../results/session.js';
import { tellingLinks } from '../results/subject.js';
import { CORRECTORS, PREDICTORS } from '../setup/advanced.js';
import { button, div, el, fill, offer } from '../ui/dom.js';
import { asChoices, choice } from '../ui/fields.js';
import { createTask, type Reporting } from '../ui/task.js';
import { moment } from '../words.js';
import { createPlayer } from './player.js';

export const METHOD = 'How it works';

const DOTS = 400;
const PAPER = 'https://arxiv.org/abs/2106.10121';

const link = (text: string, href: string) => el('a', { href, target: '_blank', rel: 'noopener' }, text);

function story({ forecast }: Session): HTMLElement {
  const lines = [
    'First, a small model learns each series’ level, seasons and drivers. What it cannot foresee are the surprises.',
    'Straight-line links catch much of how the series’ surprises go together. A score network learns the rest: noise is added to past surprises, and it learns which way leads back.',
    `To forecast, the sampler starts from linked noise and follows the network back, as shown here for ${moment(forecast.time[0]!, forecast)}. A tilted cloud means that the two series rise and fall together.`,
    'This is repeated for each later step. The bands, totals and chances on this page are counted from the resulting futures.',
  ];
  // The single file has no site beside it.
  const bench = location.protocol !== 'file:' && typeof ASSETS_FOLDER === 'string';
  return div(
    'stack tight',
    el('h3', {}, 'From noise to a joint forecast'),
    ...lines.map((line) => el('p', {}, line)),
    el(
      'p',
      {},
      'The method follows ',
      link('the ScoreGrad paper', PAPER),
      '.',
      ...(bench ? [' You can also ', link('time it on your processor and graphics card', 'bench/'), '.'] : []),
    ),
  );
}

export const methodTab: Tab = (session) => {
  const { forecast, model, history, training, future } = session;
  if (forecast.series.length < 2) {
    const sample = button('Show it on a sample', () => session.runSample(METHOD));
    return div(
      'stack',
      story(session),
      offer('The animation needs two series, and this forecast has one. A sample would replace your results.', sample),
    );
  }

  const [across, up] = [choice('Across', asChoices(forecast.series)), choice('Up', asChoices(forecast.series))];
  const sde = choice<Sde>('SDE', [
    ['vp', 'VP'],
    ['ve', 'VE'],
    ['sub-vp', 'Sub-VP'],
  ]);
  const steps = choice(
    'Steps',
    [2, 4, 8, 16, 32, 100].map((count) => [count, String(count)]),
  );
  const predictor = choice(
    'Predictor moves',
    PREDICTORS.filter(([name]) => name !== 'none' && name !== 'ancestral'),
  );
  const corrector = choice('Corrector moves', CORRECTORS);
  const controls = div('fields compact', ...[across, up, sde, steps, predictor, corrector].map(({ root }) => root));
  const stage = div('slot');
  const pairModels = new Map<string, Model>();
  let player: ReturnType<typeof createPlayer> | undefined;

  /** The forecast's own model where it can serve. Another SDE needs a new one, which learns from the pair alone. */
  async function modelFor(targets: string[], wanted: Sde, reporting: Reporting) {
    if (model.info.preset === 'default' && model.info.sde === wanted) return { traced: model, future };
    const key = JSON.stringify([wanted, targets.toSorted()]);
    const { holidays, timeZone, seed } = training;
    if (!pairModels.has(key))
      pairModels.set(
        key,
        await fit(history, { horizon: 1, targets, sde: wanted, holidays, timeZone, seed, ...reporting }),
      );
    return { traced: pairModels.get(key)!, future: undefined };
  }

  const task = createTask({
    label: 'Run the sampler',
    failure: 'The sampler could not be run.',
    secondary: true,
    async work(reporting) {
      const series: [string, string] = [across.value()!, up.value()!];
      if (series[0] === series[1]) throw new Error('Choose two different series.');
      const sampler = { predictor: predictor.value(), corrector: corrector.value(), steps: steps.value() };
      const { traced, ...known } = await modelFor(series, sde.value()!, reporting);
      const trace = await traced.trace(history, { series, samples: DOTS, sampler, ...known, signal: reporting.signal });
      player?.pause();
      player = createPlayer(trace);
      fill(stage, player.root);
    },
  });

  const parts = forecast.series.filter((name) => !forecast.totals.includes(name));
  const pair = tellingLinks(session)[0]?.series ?? (parts.length > 1 ? parts : forecast.series);
  across.set(pair[0]);
  up.set(pair[1]);
  sde.set(model.info.sde);
  steps.set(8);
  // The default sampler has no corrector, and so nothing to show apart.
  corrector.set('annealed-langevin');
  controls.onchange = () => void task.restart();
  session.onClose(task.cancel);
  session.onClose(() => player?.pause());
  void task.run();
  return div(
    'method',
    div('stack', stage, task.status),
    div('stack', story(session), controls, div('buttons', task.trigger)),
  );
};
