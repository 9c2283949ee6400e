/** Code to run after docs/guide.md's examples. It holds their variables to the truth of manual-files.mjs. */
export const GUIDE_CLAIMS = `
  import assert from 'node:assert/strict';
  const within = (what, value, low, high) => assert.ok(value >= low && value <= high, what + ' is ' + value);
  const visitsOn = (day) => december.quantile(0.5, 'visits')[december.time.indexOf(Date.parse(day))];

  within('Christmas', visitsOn('2024-12-25'), 100, 300);
  within('the fair', visitsOn('2024-12-14'), 650, 950);
  within('the stock', stock, 1400, 1600);
  within('the gain from a price cut', gain, 200, 450);
  assert.equal(busyNorth.quantile(0.05, 'north')[1], 130);
  within('the south beside a busy north', busyNorth.quantile(0.5, 'south')[0], 95, 115);
  within('the sum less the total column', bothRegions[9] - sales.quantile(0.95, 'total')[9], -1, 1);
  within('the chance of a month above 6,000', chance, 0.1, 0.95);
  assert.deepEqual(byRegion.series.toSorted(), ['North', 'South']);
  within('the north in July', northInJuly, 12200, 13200);
  within('the quarter to July', fiscal.quantile(0.5, 'South')[0], 18000, 18800);
  within('the chance of a stock-out', stockOut.probability, 0.99, 1);
  within('the day of the stock-out', likely, Date.parse('2024-07-20'), Date.parse('2024-07-22'));
  assert.ok(early <= likely);
  within('the overridden month', plan.total(july).quantile(0.5), 3999, 4001);
  within("the issued forecast's bias", bias, -0.06, 0.01);
  within('the bias of the store that grew', bySeries.find(({ name }) => name === 'store 205 / tea').bias, -0.22, -0.12);
  assert.deepEqual([next.series.length, changes.series[0].before, changes.groups.length], [9, null, 2]);
  const fields = [...JSON.stringify(spec).matchAll(/"field":"(\\w+)"/g)].map(([, field]) => field);
  assert.ok(fields.length > 4 && spec.data.values.every((row) => fields.every((field) => field in row)));
  within('the new product', firstWeeks[0], 250, 350);
  assert.ok(['tea', 'coffee'].every((item) => takings.columns.some(({ name }) => name.startsWith(item))));
  assert.equal(alarms[0].start, Date.parse('2024-10-15'));
  within('the error over seasonal naive', errorRatio, 0, 1);
`;
