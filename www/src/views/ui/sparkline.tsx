// A thumbnail of a series. It only decorates: the large chart has the numbers.

export interface Outlook {
  low: ArrayLike<number>;
  median: ArrayLike<number>;
  high: ArrayLike<number>;
}

export function Sparkline({ history, outlook }: { history: ArrayLike<number>; outlook?: Outlook }) {
  const [past, low, median, high] = [history, outlook?.low, outlook?.median, outlook?.high].map((values) =>
    Array.from(values ?? []),
  ) as [number[], number[], number[], number[]];
  const known = [...past, ...low, ...high].filter(Number.isFinite);
  const bottom = known.reduce((a, b) => Math.min(a, b), Infinity);
  const height = known.reduce((a, b) => Math.max(a, b), -Infinity) - bottom;
  const width = Math.max(1, past.length + median.length - 1);

  const points = (values: number[], first: number) =>
    values.flatMap((value, at) =>
      Number.isFinite(value)
        ? [`${(100 * (first + at)) / width},${height > 0 ? 95 - (90 * (value - bottom)) / height : 50}`]
        : [],
    );
  return (
    <svg class="sparkline" viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
      <polygon class="band" points={[...points(high, past.length), ...points(low, past.length).reverse()].join(' ')} />
      <polyline class="history" points={points(past, 0).join(' ')} />
      <polyline class="median" points={points(median, past.length).join(' ')} />
    </svg>
  );
}
