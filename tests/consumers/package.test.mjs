// The packed tarball, as a Node project and the packaging linters see it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { createConsumer, shell } from '../support/consumer.mjs';
import { ROOT, writeFiles } from '../support/folders.mjs';
import { csvOf, waves } from '../support/tables.mjs';

const { folder, tarball } = createConsumer({
  'tables.mjs': readFileSync(`${ROOT}tests/support/tables.mjs`),
  'data.csv': csvOf(waves()),
});

test('Node gets a real forecast', () => {
  writeFiles(folder, {
    'main.js': `
      import { forecast } from 'scoregrad-wasm';
      import { waveError, waves } from './tables.mjs';
      console.log(waveError(await forecast(waves(), { horizon: 24, holidays: 'US', training: { steps: 40 } })));`,
  });
  assert.ok(parseFloat(shell('node main.js', folder)) < 3);
});

test('the command is installed', () => {
  assert.match(
    shell('scoregrad forecast data.csv --horizon 2 --training-steps 5', folder),
    /^time,series,.*\n(2024-01-11 .*\n){6}$/,
  );
});

test('every entry can be imported on a server, and leaves no trace', () => {
  writeFiles(folder, {
    'ssr.js': `
      const before = new Set(Reflect.ownKeys(globalThis));
      const entries = ['scoregrad-wasm', 'scoregrad-wasm/chart', 'scoregrad-wasm/excel', './node_modules/scoregrad-wasm/pkg/dist/index.js'];
      const exported = [];
      for (const entry of entries) exported.push(Object.keys(await import(entry)));
      console.log(JSON.stringify({ exported, added: Reflect.ownKeys(globalThis).filter((key) => !before.has(key)).map(String) }));`,
  });
  const api = [
    'ScoreGradError',
    'backtest',
    'configure',
    'detectAnomalies',
    'fit',
    'forecast',
    'futureTimes',
    'holidayDays',
    'holidayRegions',
    'loadModel',
    'pretrainedCost',
    'readTable',
    'restoreForecast',
    'splitFuture',
    'toCsv',
  ];
  assert.deepEqual(JSON.parse(shell('node ssr.js', folder)), {
    exported: [api, ['createChart'], ['toWorkbook'], api],
    added: [],
  });
});

test('the types hold in a strict project, with or without the DOM', () => {
  const usage = `
    import { forecast, readTable } from 'scoregrad-wasm';
    const result = await forecast(await readTable(''), { horizon: 2 });
    export const median: Float64Array = result.quantile(0.5, 'a');
    // @ts-expect-error: not an SDE
    await forecast(await readTable(''), { horizon: 2, sde: 'ode' });`;
  writeFiles(folder, {
    'server.ts': usage,
    'client.ts': `import { createChart } from 'scoregrad-wasm/chart';${usage}\ncreateChart(document.body, { forecast: result });`,
  });
  shell('tsc --noEmit --strict --module preserve --target es2022 client.ts', folder);
  shell(
    `tsc --noEmit --strict --module nodenext --lib es2022 --types node --typeRoots "${ROOT}node_modules/@types" server.ts`,
    folder,
  );
});

test('publint and attw find nothing', () => {
  shell(`publint run ${tarball} --strict`, folder);
  shell(`attw ${tarball} --profile esm-only`, folder);
});
