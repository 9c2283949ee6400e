// The default model on real tables, at three training seeds. The scores are worked out here, not by the package.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { backtest } from 'scoregrad-wasm';
import { REAL_TABLES } from '../support/real-tables.mjs';

const SEEDS = [1, 2, 3];
const LEVELS = Array.from({ length: 19 }, (_, index) => (index + 1) / 20);

// `most` is the loss over seasonal naive's that a sound forecaster stays under: far below 1 where there is a trend or
// a pattern to learn, about 0.8 where only the naive forecast's own noise can be saved, and above 1 for a random walk.
const TASKS = {
  'carbon dioxide by month': { horizon: 12, windows: 6, season: 12, most: 0.4 },
  'global temperature by year': { horizon: 5, windows: 6, season: 1, most: 1.15 },
  "Seattle's weather by day": { horizon: 14, windows: 20, season: 1, most: 0.85 },
  "New York's weather by day": { horizon: 30, windows: 10, season: 1, most: 0.85 },
  'the S&P 500 by trading day': { horizon: 10, windows: 25, season: 1, most: 1.05 },
  // Two of its six windows are the crash of 2008, and the four shares move together.
  'share prices by month': { horizon: 6, windows: 6, season: 1, most: 1.15, leastCoverage: 0.5 },
  'employment by month': { horizon: 12, windows: 3, season: 12, most: 0.5 },
  'unemployment by month, before 2008': { horizon: 6, windows: 4, season: 12, most: 0.9 },
  'flights by hour': { horizon: 24, windows: 14, season: 24, most: 0.8 },
  'bird strikes by month': { horizon: 12, windows: 3, season: 12, most: 0.95 },
};

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

const pinball = (truth, quantiles) =>
  mean(quantiles.map((quantile, at) => (truth - quantile) * (LEVELS[at] - Number(truth < quantile))));

/** The value of whole seasons ago, with the history's changes over that lag, either way, as its errors. */
function naiveQuantiles(history, step, season) {
  const lag = season * (1 + Math.floor(step / season));
  const changes = history.slice(lag).map((value, row) => value - history[row]);
  const errors = Float64Array.from([...changes, ...changes.map((change) => -change)]).sort();
  return LEVELS.map((level) => history.at(step - lag) + errors[Math.floor(level * errors.length)]);
}

/** The mean over series of the loss over seasonal naive's, and the share of values in the 90% interval. */
async function score(table, { horizon, windows, season }, seed) {
  const result = await backtest(table, { horizon, windows, seed, samples: 200 });
  const covered = [];
  const ratios = table.columns.map(({ name, values }) => {
    let [own, naive] = [0, 0];
    for (const forecast of result.windows) {
      const start = table.time.indexOf(forecast.time[0]);
      const bands = LEVELS.map((level) => forecast.quantile(level, name));
      values.slice(start, start + horizon).forEach((truth, step) => {
        const quantiles = bands.map((band) => band[step]);
        own += pinball(truth, quantiles);
        naive += pinball(truth, naiveQuantiles(values.slice(0, start), step, season));
        covered.push(Number(truth >= quantiles[0] && truth <= quantiles.at(-1)));
      });
    }
    return own / naive;
  });
  assert.equal(covered.length, table.columns.length * horizon * windows);
  return { loss: mean(ratios), coverage: mean(covered) };
}

const scored = new Map();

function scoresOf(name) {
  if (!scored.has(name))
    scored.set(name, Promise.all(SEEDS.map((seed) => score(REAL_TABLES[name](), TASKS[name], seed))));
  return scored.get(name);
}

for (const [name, { most, leastCoverage = 0.7 }] of Object.entries(TASKS)) {
  test(`${name}: the loss is under ${most} of seasonal naive's, the bands hold, and the seed matters little`, async (t) => {
    const scores = await scoresOf(name);
    const [losses, coverages] = [scores.map(({ loss }) => loss), scores.map(({ coverage }) => coverage)];
    t.diagnostic(
      scores.map(({ loss, coverage }) => `loss ${loss.toFixed(3)}, coverage ${coverage.toFixed(2)}`).join('; '),
    );
    assert.ok(Math.max(...losses) <= most, `losses ${losses}`);
    // One table has few independent errors, so only the mean of all can be held close to 90%.
    assert.ok(Math.min(...coverages) >= leastCoverage, `coverages ${coverages}`);
    assert.ok(Math.max(...losses) <= 1.2 * Math.min(...losses), `losses ${losses}`);
  });
}

test('over all the tables, the 90% interval holds 85% to 95% of the values at each seed', async () => {
  const all = await Promise.all(Object.keys(TASKS).map(scoresOf));
  for (const [at, seed] of SEEDS.entries()) {
    const coverage = mean(all.map((scores) => scores[at].coverage));
    assert.ok(coverage >= 0.85 && coverage <= 0.95, `seed ${seed}: ${coverage}`);
  }
});
