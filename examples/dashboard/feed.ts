// Stands in for a live source of rows, such as a WebSocket or a polled API.
export type Row = Record<'time' | 'visits' | 'orders', string | undefined>;

export async function fetchRows(url: string): Promise<Row[]> {
  const [, ...lines] = (await (await fetch(url)).text()).trim().split('\n');
  return lines.map((line) => {
    const [time, visits, orders] = line.split(',');
    return { time, visits, orders };
  });
}

export async function* incomingRows(): AsyncGenerator<Row> {
  for (const row of await fetchRows('incoming.csv')) {
    await new Promise((due) => setTimeout(due, 300));
    yield row;
  }
}
