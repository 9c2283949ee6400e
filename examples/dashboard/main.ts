import { type Alarm, loadModel, readTable } from 'scoregrad-wasm';
import { createChart } from 'scoregrad-wasm/chart';
import { fetchRows, incomingRows } from './feed.js';

const DAY = 86_400_000;
const status = document.querySelector('#status')!;
const format = (time: number) =>
  new Date(time).toLocaleString('en-GB', { timeZone: 'UTC', dateStyle: 'medium', timeStyle: 'short' });

function listItem({ series, start, end }: Alarm): HTMLElement {
  const item = document.createElement('li');
  item.textContent = `${series}: unusual from ${format(start)} to ${format(end)}`;
  return item;
}

async function run(): Promise<void> {
  const model = await loadModel(await (await fetch('model.safetensors')).arrayBuffer());
  const chart = createChart(document.querySelector('#chart')!);
  const rows = await fetchRows('history.csv');

  for await (const row of incomingRows()) {
    rows.push(row);
    const history = await readTable(rows);
    const now = history.time.at(-1)!;
    const forecast = await model.forecast(history);
    const { alarms } = await model.detectAnomalies(history, { from: now - 2 * DAY, level: 0.98 });

    chart.update({ series: 'orders', history, forecast, alarms });
    document.querySelector('#alarms')!.replaceChildren(...alarms.map(listItem));
    status.textContent = `Latest row: ${format(now)}`;
  }
}

run().catch((error: Error) => (status.textContent = error.message));
