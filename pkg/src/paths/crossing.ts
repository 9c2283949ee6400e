// Whether and when each path passes a threshold.
import { check, object } from '../options/checks.js';
import type { FirstTime } from '../types.js';
import { type Cells, checkLevel, isBeyond, select, selectionOf, sumAt, THRESHOLD } from './cells.js';

const cumulative = check('true or false', (value) => typeof value === 'boolean');

export function firstTime(data: Cells, question: unknown): FirstTime {
  const checked = object({ ...THRESHOLD, ...selectionOf(data), cumulative })(question, '');
  const [beyond, { columns, steps }] = [isBeyond(checked), select(data, checked)];

  function timeOf(sample: number): number {
    let value = 0;
    for (const step of steps) {
      value = (checked.cumulative ? value : 0) + sumAt(data, columns, sample, step);
      if (beyond(value)) return data.time[step]!;
    }
    return Infinity;
  }
  const times = new Float64Array(data.samples).map((_, sample) => timeOf(sample)).sort();
  return {
    probability: times.filter(Number.isFinite).length / times.length,
    quantile(q) {
      // 0.07 × 100 is a hair over 7.
      const paths = Math.ceil(checkLevel(q, 'q') * times.length - 1e-9);
      const time = times[Math.max(0, paths - 1)]!;
      return Number.isFinite(time) ? time : null;
    },
  };
}
