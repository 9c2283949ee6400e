// The `aggregate` option: one way to combine steps for all series, or one for each by name.
import { type Check, invalidOption, isRecord, oneOf, recordOf } from '../options/checks.js';
import type { PeriodAggregate, ResampleOptions } from '../types.js';

const single = oneOf('sum', 'mean', 'last');

export const checkAggregate: Check<NonNullable<ResampleOptions['aggregate']>> = (value, name) =>
  (isRecord(value) ? recordOf(single) : single)(value, name);

export function aggregateFinder(
  series: string[],
  given: ResampleOptions['aggregate'] = 'sum',
): (name: string) => PeriodAggregate {
  if (typeof given === 'string') return () => given;
  const [byName, known] = [new Map(Object.entries(given)), new Set(series)];
  const unknown = [...byName.keys()].find((name) => !known.has(name));
  if (unknown !== undefined) throw invalidOption(`\`aggregate\` names "${unknown}", which is not in the forecast.`);
  return (name) => byName.get(name) ?? 'sum';
}
