// The variogram score of order ½ (Scheuerer and Hamill, 2015), which sees how values go together. Lower is better.
import type { Forecast } from 'scoregrad-wasm';

const MOST_PAIRS = 3000;

type Cell = [step: number, column: number];

/** Mean scores over pairs of series at one step, and over neighbouring steps of one series. */
export function variogram(forecast: Forecast, reference: Forecast, truths: number[][]): [number, number] {
  const { samples, paths, series, time } = forecast;
  // The reference's median and half-width put all series on one scale, and are the same for every forecast compared.
  const bands = series.map((name) => [0.1, 0.5, 0.9].map((level) => reference.quantile(level, name)));
  const scaled = (value: number, [step, column]: Cell) => {
    const [low, median, high] = bands[column]!.map((band) => band[step]!) as [number, number, number];
    return high > low ? (2 * (value - median)) / (high - low) : NaN;
  };
  const truth = (cell: Cell) => scaled(truths[cell[1]]![cell[0]]!, cell);
  const drawn = (cell: Cell) =>
    Array.from({ length: samples }, (_, path) =>
      scaled(paths[(path * time.length + cell[0]) * series.length + cell[1]]!, cell),
    );
  const miss = (a: Cell, b: Cell) => {
    const others = drawn(b);
    const expected =
      drawn(a).reduce((sum, value, path) => sum + Math.sqrt(Math.abs(value - others[path]!)), 0) / samples;
    return (Math.sqrt(Math.abs(truth(a) - truth(b))) - expected) ** 2;
  };

  let state = 1;
  const any = (count: number) => (state = (state * 48_271) % 2_147_483_647) % count;
  const meanOver = (pair: () => [Cell, Cell]) => {
    const misses = Array.from({ length: MOST_PAIRS }, () => miss(...pair())).filter(Number.isFinite);
    return misses.reduce((sum, value) => sum + value, 0) / misses.length;
  };
  return [
    meanOver(() => {
      const [step, column] = [any(time.length), any(series.length)];
      return [
        [step, column],
        [step, (column + 1 + any(Math.max(1, series.length - 1))) % series.length],
      ];
    }),
    meanOver(() => {
      const [step, column] = [any(Math.max(1, time.length - 1)), any(series.length)];
      return [
        [step, column],
        [step + 1, column],
      ];
    }),
  ];
}
