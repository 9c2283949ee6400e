// The holidays and the user's own days that a forecast is given.
import { computed } from '@preact/signals-core';
import { holidayDays, holidayRegions, type NamedDay } from 'scoregrad-wasm';
import { dateFinder } from '../../dates.js';
import { DAY, roughLength } from '../../words.js';
import { awaited } from '../core/awaited.js';
import { stable } from '../core/same.js';
import { grouped } from '../data/columns.js';
import { selection } from '../data/selection.js';
import { choices, type DayRun, savedModel } from '../inputs.js';
import { browserCountries, supportedHolidays } from './holiday-evidence.js';

/** The United Kingdom as a whole has few holidays, and most of its people mean England's. */
export const usualRegion = (country: string) => (country === 'GB' ? 'GB-ENG' : country);

export const canChooseHolidays = computed(
  () => !savedModel.value && roughLength(selection.value?.frequency ?? '') <= 31 * DAY,
);

const daysOf = ({ name, first, last }: DayRun): NamedDay[] =>
  Array.from({ length: (last - first) / DAY + 1 }, (_, day) => ({ time: first + day * DAY, name }));

export const holidays = stable(() => {
  if (savedModel.value) return savedModel.value.model.info.holidays;
  const all = [choices.holidays.value ?? [], choices.ownDays.value.flatMap(daysOf)].flat();
  return canChooseHolidays.value && all.length > 0 ? all : undefined;
});

/** The days to mark on charts. */
export const markedDays = awaited(() => holidays.value, holidayDays);

export const places = awaited(() => canChooseHolidays.value || undefined, holidayRegions);

/** The browser's country, where the data is different on its holidays. */
export const proposedHolidays = awaited(
  () => {
    const known = places.result.value;
    if (!known || !selection.value || choices.holidays.value) return undefined;
    const codes = browserCountries().filter((country) => known.some(({ code }) => code === country));
    return { of: selection.value, codes: codes.map(usualRegion) };
  },
  ({ of, codes }) => supportedHolidays(of, codes),
);

/** The names of the user's own days that the history has none of, so that no effect can be learned. */
export const daysWithoutPast = computed(() => {
  if (!selection.value || !canChooseHolidays.value) return [];
  const { history, frequency } = selection.value;
  const dateOf = dateFinder(selection.value);
  const [from, until] = [
    dateOf(history.time[0]!),
    dateOf(history.time.at(-1)!) + Math.max(DAY, roughLength(frequency)),
  ];
  return grouped(choices.ownDays.value, ({ name }) => name)
    .filter(([, runs]) => !runs.some(({ first, last }) => first < until && last >= from))
    .map(([name]) => name);
});
