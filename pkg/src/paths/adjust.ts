// An override by judgement.
import { timeWriter } from '../csv.js';
import { finite, invalidOption, number, object } from '../options/checks.js';
import { columnOf, select, selectionOf, totalOver } from './cells.js';
import { type PathData, quoted } from './data.js';

const checkFactor = number('a number from 0 up', (n) => n >= 0);
const short = (value: number) => Number(value.toPrecision(4));

function factorFor(total: number, median: number): number {
  if (total === median) return 1;
  if (median !== 0 && total / median >= 0) return total / median;
  throw invalidOption(
    `The chosen cells' median total is ${short(median)}, which no scaling turns into ${total}. Fix their values with \`given\` instead.`,
  );
}

/** The totals that are not scaled themselves, each after those that it adds up. */
function followers(parts: number[][], scaled: Set<number>): number[] {
  const [order, seen] = [[] as number[], new Set(scaled)];
  function visit(column: number): void {
    if (seen.has(column) || parts[column]!.length === 0) return;
    seen.add(column);
    parts[column]!.forEach(visit);
    order.push(column);
  }
  parts.forEach((_, column) => visit(column));
  return order;
}

export function adjustPaths(data: PathData, change: unknown): PathData {
  const { time, series, samples } = data;
  const checked = object({ ...selectionOf(data), factor: checkFactor, total: finite })(change, '');
  if ((checked.factor === undefined) === (checked.total === undefined))
    throw invalidOption('Give exactly one of `factor` and `total`.');
  const chosen = select(data, checked);
  const factor = checked.factor ?? factorFor(checked.total!, totalOver(data, chosen).quantile(0.5));

  const parts = data.columns.map(({ totalOf = [] }) => totalOf.map((name) => columnOf(data, name)));
  const scaled = new Set(chosen.columns);
  for (const column of scaled) for (const part of parts[column]!) scaled.add(part);
  const [columns, totals] = [[...scaled], followers(parts, scaled)];

  const paths = data.paths.slice();
  for (let sample = 0; sample < samples; sample++) {
    for (const step of chosen.steps) {
      const start = (sample * time.length + step) * series.length;
      for (const column of columns)
        if (!Number.isFinite((paths[start + column]! *= factor)))
          throw invalidOption(`A factor of ${short(factor)} makes "${series[column]}" too large for a number.`);
      for (const total of totals)
        for (const part of parts[total]!) paths[start + total]! += paths[start + part]! - data.paths[start + part]!;
    }
  }

  const names = chosen.columns.map((column) => series[column]!);
  const write = timeWriter(time, data.frequency, data.timeZone);
  const [first, last] = [chosen.steps[0], chosen.steps.at(-1)].map((step) =>
    step === undefined ? '' : write(time[step]!),
  );
  const when = first === last ? `at ${first}` : `at ${chosen.steps.length} steps from ${first} to ${last}`;
  const message = `Overridden by judgement: ${quoted(names)}, times ${short(factor)}, ${when}.`;
  return { ...data, paths, notes: [...data.notes, { code: 'adjusted', message, series: names }] };
}
