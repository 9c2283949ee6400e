// The subject's median in parts, and what the model found between the series.
import { computed } from '@preact/signals-core';
import { inPageWords } from '../../messages.js';
import { capitalised } from '../../words.js';
import { measureOf } from '../data/columns.js';
import { columnOf } from '../data/selection.js';
import { outcome } from '../plan/outcome.js';
import { explaining, tellingLinks } from './checks.js';
import { shown, subject } from './results.js';

/** The level first. In a total, the parts of one name are added up, and so are the items' own covariates. */
export const medianParts = computed(() => {
  const [wanted, { history, covariates }] = [new Set(subject.value.parts), shown.value];
  const isCovariate = new Set(covariates);
  const labelOf = (part: string) => {
    if (!isCovariate.has(part)) return capitalised(part);
    const column = columnOf(history, part);
    return wanted.size > 1 && column.keys ? measureOf(column) : part;
  };
  const sums = new Map<string, Float64Array>();
  for (const { parts } of explaining.result.value?.series.filter(({ name }) => wanted.has(name)) ?? []) {
    for (const { name, values } of parts) {
      const before = sums.get(labelOf(name));
      sums.set(labelOf(name), before ? before.map((sum, step) => sum + values[step]!) : values);
    }
  }
  return [...sums].filter(([, values], at) => at === 0 || values.some((value) => value !== 0));
});

/** Those about the subject come first. */
export const findings = computed(() => {
  const { relations, leads } = outcome.value!.model.info;
  const links = tellingLinks.value.map(({ series, correlation }) => {
    const how = `${Math.abs(correlation) > 0.7 ? 'usually' : 'often'} ${correlation > 0 ? 'high as well' : 'low'}`;
    return {
      series,
      description: `When “${series[0]}” is unexpectedly high, “${series[1]}” is ${how} (correlation ${correlation.toFixed(2)})`,
    };
  });
  const isOwn = ({ series }: { series: string[] }) => Number(series.some((name) => subject.value.parts.includes(name)));
  return [...relations, ...leads.map((lead) => ({ ...lead, series: [lead.leader, lead.follower] })), ...links]
    .sort((a, b) => isOwn(b) - isOwn(a))
    .map(({ description }) => `${inPageWords(description)}.`);
});
