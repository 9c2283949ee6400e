// How far to look ahead, as a number of any unit that suits the rows.
import type { Selection } from '../data/selection.js';
import { choice, markInvalid, wholeNumber } from '../ui/fields.js';
import { DAY, roughLength, stepName, stepOf } from '../words.js';
import { MOST_STEPS_AHEAD } from './plan.js';

const LENGTHS = { hour: DAY / 24, day: DAY, week: 7 * DAY, month: 30 * DAY, year: 360 * DAY };
type Unit = keyof typeof LENGTHS | 'step';
type Span = [amount: number, unit: Unit];

const inSteps = (...amounts: number[]) => amounts.map((amount): Span => [amount, 'step']);

/** The spans that people plan for, the longest first. */
const NATURAL: Record<string, Span[]> = {
  hour: inSteps(48, 24, 12, 6),
  day: inSteps(28, 14, 7),
  'business day': inSteps(20, 10, 5),
  week: inSteps(13, 8, 4),
  month: inSteps(12, 6, 3),
  quarter: inSteps(8, 4, 2),
  year: inSteps(5, 3),
};
const NATURAL_OTHERWISE: Span[] = [[2, 'day'], [1, 'day'], [6, 'hour'], [1, 'hour'], ...inSteps(60, 30, 12, 6)];
const MOST_STEPS_SUGGESTED = 100;

function unitsFor(frequency: string): Unit[] {
  const larger = Object.entries(LENGTHS).filter(([, length]) => {
    const steps = length / roughLength(frequency);
    return steps > 1 && steps <= MOST_STEPS_AHEAD;
  });
  return ['step', ...larger.map(([unit]) => unit as Unit)];
}

/** As far as the future is known, or else a natural span that is short beside the history. */
function suggest({ frequency, history, future }: Selection): Span {
  if (future) return [Math.min(MOST_STEPS_AHEAD, future.time.length), 'step'];
  const { size, unit } = stepOf(frequency);
  const most = Math.min(MOST_STEPS_SUGGESTED, history.time.length / 4);
  const fits = ([amount, of]: Span) =>
    unitsFor(frequency).includes(of) && amount * (of === 'step' ? 1 : LENGTHS[of] / roughLength(frequency)) <= most;
  const spans = (size === 1 ? NATURAL[unit] : undefined) ?? NATURAL_OTHERWISE;
  return spans.find(fits) ?? [Math.max(1, Math.floor(history.time.length / 5)), 'step'];
}

function monthsAfter(time: number, months: number): number {
  const date = new Date(time);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  // A month after 31 January starts with March, not on its third day.
  return date.getUTCDate() === day ? date.getTime() : date.setUTCDate(1);
}

/** Counted among the real times ahead, so that closed days take no steps. Infinite beyond the last of them. */
function stepsIn([amount, unit]: Span, frequency: string, ahead: Float64Array): number {
  if (unit === 'step') return amount;
  if (roughLength(frequency) >= LENGTHS.month) return Math.ceil((amount * LENGTHS[unit]) / roughLength(frequency));
  const months = amount * (LENGTHS[unit] / LENGTHS.month);
  const end = unit === 'month' || unit === 'year' ? monthsAfter(ahead[0]!, months) : ahead[0]! + amount * LENGTHS[unit];
  const steps = ahead.findIndex((time) => time >= end);
  return steps < 0 ? Infinity : steps;
}

export function createHorizon(onChange: () => void, onEnter: () => void) {
  const amount = wholeNumber('How far ahead', 1, MOST_STEPS_AHEAD, '');
  const unit = choice<Unit>('Unit', []);
  let frequency = '';
  let isTyped = false;

  function set([number, of]: Span): void {
    amount.control.valueAsNumber = number;
    unit.set(of);
    markInvalid(amount.control, '');
  }

  amount.root.classList.add('narrow');
  unit.root.classList.add('narrow');
  amount.control.required = true;
  amount.control.onkeydown = ({ key }) => void (key === 'Enter' && onEnter());
  amount.control.oninput = unit.control.onchange = () => {
    isTyped = true;
    onChange();
  };

  return {
    fields: [amount.root, unit.root],
    /** The steps asked for now, given the times ahead. 0 while the entry is not valid. */
    reader(): (ahead: Float64Array) => number {
      const [asked, own]: [Span, string] = [[amount.value()!, unit.value()!], frequency];
      return amount.control.validity.valid ? (ahead) => stepsIn(asked, own, ahead) : () => 0;
    },
    setSteps(steps: number): void {
      set([steps, 'step']);
      isTyped = true;
    },
    /** What the user typed stays while the frequency does. `fixed` is a saved model's horizon. */
    use(selection: Selection, fixed: number | undefined): void {
      isTyped &&= frequency === selection.frequency && fixed === undefined;
      ({ frequency } = selection);
      unit.offer(unitsFor(frequency).map((one) => [one, `${one === 'step' ? stepName(frequency) : one}s`]));
      amount.control.disabled = unit.control.disabled = fixed !== undefined;
      if (!isTyped) set(fixed === undefined ? suggest(selection) : [fixed, 'step']);
    },
  };
}
