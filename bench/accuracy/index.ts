// The accuracy figures of docs/benchmarks.md, from a folder of public data sets.
import { figure } from '../timing.js';
import { type Figures, mean, scoreSet, scoreTable } from './scores.js';
import { type Entry, openSuite } from './suite.js';

export const ACCURACY_USAGE = `Accuracy: scripts/bench --suite FOLDER [--tasks NAME,…] [--seed N] [--pretrained [--weights FOLDER]]

Trains once on each task, and scores its last windows × horizon rows. --pretrained scores the model with
its second opinion, and over the default alone. FOLDER has one of two forms.
Tables, scored by CRPS over the best peer's:
  tasks.json         {"tasks": [{name, file, horizon, windows, season, targets?, covariates?, options?, source?}]}
  data/FILE          a CSV file with a column of dates, gzipped or not
  peers.json         optional: {TASK: {PEER: {scaledCrps, crpsSum}}}
Sets of series, scored by weighted quantile loss and MASE over each peer's:
  scores.json        {"sets": {TASK: {PEER: {wql, mase}}}}
  data/TASK.json.gz  {frequency, horizon, windows, season, series: [{start, values}]}`;

function overBestPeer(own: Figures, peers: Entry['peers']): [string, number][] {
  return ['scaledCrps', 'crpsSum'].flatMap((measure): [string, number][] => {
    const theirs = Object.values(peers).flatMap((peer) => peer[measure] ?? []);
    return theirs.length > 0 ? [[`${measure} over the best peer`, own[measure]! / Math.min(...theirs)]] : [];
  });
}

function overEachPeer(own: Figures, peers: Entry['peers']): [string, number][] {
  return Object.entries(peers).flatMap(([name, peer]) =>
    ['wql', 'mase']
      .filter((measure) => measure in peer)
      .map((measure): [string, number] => [`${measure} over ${name}`, own[measure]! / peer[measure]!]),
  );
}

const METHODS = {
  tables: { score: scoreTable, compare: overBestPeer, loss: 'scaledCrps' },
  sets: { score: scoreSet, compare: overEachPeer, loss: 'wql' },
};

function summarise(results: { name: string; figures: Figures }[]): void {
  for (const measure of new Set(results.flatMap(({ figures }) => Object.keys(figures)))) {
    const known = results
      .map(({ name, figures }) => ({ name, value: figures[measure] ?? NaN }))
      .filter(({ value }) => !Number.isNaN(value));
    const values = known.map(({ value }) => value);
    if (measure.startsWith('coverage')) console.log(`${measure}: mean ${figure(mean(values))}`);
    if (!measure.includes(' over ') || known.length === 0) continue;
    const worst = known.reduce((a, b) => (b.value > a.value ? b : a));
    const typical = Math.exp(mean(values.map(Math.log)));
    console.log(`${measure}: geometric mean ${figure(typical)}, worst ${figure(worst.value)} (${worst.name})`);
  }
}

export async function accuracy(
  folder: string,
  names: string[] | undefined,
  seed: number,
  isPretrained = false,
): Promise<void> {
  const { kind, entries } = openSuite(folder);
  const unknown = names?.find((wanted) => !entries.some(({ name }) => name === wanted));
  if (unknown !== undefined) throw new Error(`${folder} has no task "${unknown}"`);

  const { score, compare, loss } = METHODS[kind];
  const results = [];
  for (const entry of entries.filter(({ name }) => names?.includes(name) ?? true)) {
    const problem = await entry.load();
    const alone = await score(problem, seed);
    const own = isPretrained
      ? await score({ ...problem, options: { ...problem.options, pretrained: 'chronos-2' } }, seed)
      : alone;
    const gain = isPretrained && { [`${loss} over the default`]: own[loss]! / alone[loss]! };
    const figures = { ...own, ...Object.fromEntries(compare(own, entry.peers)), ...gain };
    const written = Object.entries(figures).map(([measure, value]) => `${measure} ${figure(value)}`);
    console.log(`${entry.name}: ${written.join(', ')}`);
    results.push({ name: entry.name, figures });
  }
  console.log(`\nOver ${results.length} of ${entries.length} tasks, seed ${seed}:`);
  summarise(results);
}
