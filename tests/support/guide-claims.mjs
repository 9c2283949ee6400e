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
  within('the new product', firstWeeks[0], 250, 350);
  assert.ok(['tea', 'coffee'].every((item) => takings.columns.some(({ name }) => name.startsWith(item))));
  assert.equal(alarms[0].start, Date.parse('2024-10-15'));
  within('the error over seasonal naive', errorRatio, 0, 1);
`;
