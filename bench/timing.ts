export interface Timing {
  seconds: number;
  /** Summed over all threads. */
  cpuSeconds: number;
}

export const figure = (value: number): string => String(Number(value.toPrecision(3)));

export const megabytes = (bytes: number): string => `${figure(bytes / 1e6)} MB`;

export async function time(job: () => unknown): Promise<Timing> {
  const [started, used] = [performance.now(), process.cpuUsage()];
  await job();
  const { user, system } = process.cpuUsage(used);
  return { seconds: (performance.now() - started) / 1000, cpuSeconds: (user + system) / 1e6 };
}

/** Times two jobs in turn, `rounds` times, and prints the round whose ratio is the median. */
export async function race(title: string, rounds: number, jobs: Record<string, () => unknown>): Promise<void> {
  const results: [Timing, Timing][] = [];
  const [[firstName, first], [secondName, second]] = Object.entries(jobs) as [
    [string, () => unknown],
    [string, () => unknown],
  ];
  for (let round = 0; round < rounds; round++) results.push([await time(first), await time(second)]);
  results.sort(([a, b], [c, d]) => a.seconds / b.seconds - c.seconds / d.seconds);
  const [a, b] = results[Math.floor(rounds / 2)]!;
  console.log(
    `${title}: ${firstName} ${figure(a.seconds)} s over ${secondName} ${figure(b.seconds)} s = ${figure(a.seconds / b.seconds)}×` +
      ` (CPU time ${figure(a.cpuSeconds)} s over ${figure(b.cpuSeconds)} s = ${figure(a.cpuSeconds / b.cpuSeconds)}×)`,
  );
}
