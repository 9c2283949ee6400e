import type { Distribution } from 'scoregrad-wasm';

/** Running sums of how forecasts compare with what happened. */
export class Tally {
  count = 0;
  #pinball = 0;
  #size = 0;
  #covered = 0;
  readonly #levels: number[];

  /** Scores the quantiles that cut a distribution into this many equal parts. */
  constructor(parts: number) {
    this.#levels = Array.from({ length: parts - 1 }, (_, index) => (index + 1) / parts);
  }

  /** A missing truth is not scored. */
  add(truth: number, forecast: Pick<Distribution, 'quantile'>): void {
    if (Number.isNaN(truth)) return;
    const quantiles = this.#levels.map((level) => forecast.quantile(level));
    for (const [index, level] of this.#levels.entries()) {
      const error = truth - quantiles[index]!;
      this.#pinball += (2 * Math.max(level * error, (level - 1) * error)) / quantiles.length;
    }
    this.count += 1;
    this.#size += Math.abs(truth);
    this.#covered += Number(quantiles[0]! <= truth && truth <= quantiles.at(-1)!);
  }

  /** Twice the pinball loss, averaged over the levels and the values. */
  get meanLoss(): number {
    return this.#pinball / this.count;
  }

  /** The same loss, as a share of the size of the values. */
  get weightedLoss(): number {
    return this.#pinball / this.#size;
  }

  /** The share of values between the lowest and the highest level. */
  get coverage(): number {
    return this.#covered / this.count;
  }
}
