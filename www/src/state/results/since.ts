// A saved forecast beside newer data: how it did, and what the new forecast changes.
import { computed } from '@preact/signals-core';
import type { Forecast } from 'scoregrad-wasm';
import type { Subject } from '../data/subjects.js';
import { previous, source } from '../inputs.js';
import { isTable } from '../data/read.js';
import { outcome } from '../plan/outcome.js';
import { changeFrom, overSteps, rangeOf } from './figures.js';
import { actuals, forecast, members, shown, subject } from './results.js';

/** A saved forecast that is open on its own data has nothing to be compared with. */
export const earlier = computed(() =>
  outcome.value && source.value && !isTable(source.value.contents) ? previous.value?.forecast : undefined,
);

/** Why the two forecasts cannot be set side by side, if they cannot. */
export const mismatch = computed(() => {
  const [old, now] = [earlier.value!, outcome.value!.forecast];
  if (old.frequency !== now.frequency) return 'The saved forecast has another frequency than this data.';
  const known = new Set(old.series);
  return now.series.some((name) => known.has(name)) ? undefined : 'The saved forecast has none of this data’s series.';
});

/** Only the parts that the saved forecast has, so that a new product counts as no error. */
export function asItWas(of: Subject): Subject | undefined {
  const known = new Set(earlier.value!.series);
  const parts = of.parts.filter((part) => known.has(part));
  return parts.length > 0 ? { ...of, parts } : undefined;
}

const stepsAt = ({ time }: Forecast, wanted: Set<number>) => [...time.keys()].filter((step) => wanted.has(time[step]!));

/** The saved figure beside the real one, over the steps that have a value by now. */
function verdictOn(current: Subject) {
  const of = asItWas(current);
  if (!of) return undefined;
  const past = actuals.value.about(of);
  const { time, columns } = past.history();
  const forecastTimes = new Set(earlier.value!.time);
  const rows = [...time.keys()].filter(
    (row) => forecastTimes.has(time[row]!) && !Number.isNaN(columns[0]!.values[row]),
  );
  if (rows.length === 0) return undefined;
  const times = rows.map((row) => time[row]!);
  const expected = rangeOf(
    overSteps(earlier.value!.sum(of.parts), of.aggregate, stepsAt(earlier.value!, new Set(times))),
  );
  const actual = past.inRows(rows).value;
  return {
    ...of,
    times,
    expected,
    actual,
    miss: changeFrom(actual, expected.median, of.unit),
    isInside: actual >= expected.low && actual <= expected.high,
  };
}

export const subjectVerdict = computed(() => verdictOn(subject.value));

/** The largest miss first. */
export const verdicts = computed(() => {
  const missOf = ({ actual, expected }: { actual: number; expected: { median: number } }) =>
    Math.abs(actual - expected.median);
  return members.value.flatMap((member) => verdictOn(member) ?? []).sort((a, b) => missOf(b) - missOf(a));
});

/** Over every series and step. */
export const scores = computed(() =>
  verdicts.value.length > 0 ? earlier.value!.score(shown.value.history) : undefined,
);

/** The times that both forecasts have. */
export const sharedTimes = computed(() => {
  const known = new Set(earlier.value!.time);
  return forecast.value.time.filter((time) => known.has(time));
});

function changeIn(of: Subject) {
  const [old, times] = [asItWas(of), new Set(sharedTimes.value)];
  const over = (paths: Forecast, parts: string[]) =>
    rangeOf(overSteps(paths.sum(parts), of.aggregate, stepsAt(paths, times)));
  const [before, after] = [old ? over(earlier.value!, old.parts).median : NaN, over(forecast.value, of.parts)];
  return {
    ...of,
    before,
    after,
    change: after.median - (before || 0),
    share: changeFrom(before, after.median, of.unit),
  };
}

export const subjectChange = computed(() => changeIn(subject.value));

/** The largest first, up or down. */
export const changes = computed(() =>
  members.value.map(changeIn).sort((a, b) => Math.abs(b.change) - Math.abs(a.change)),
);

/** The series that only one of the forecasts has. */
export const turnover = computed(() => {
  const [old, now] = [new Set(earlier.value!.series), new Set(forecast.value.series)];
  return { added: [...now].filter((name) => !old.has(name)), gone: [...old].filter((name) => !now.has(name)) };
});
