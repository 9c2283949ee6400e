// The menus of countries and regions, the offer of the browser's country, and the user's own days.
import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../../messages.js';
import { choices, type DayRun } from '../../state/inputs.js';
import { daysWithoutPast, places, proposedHolidays, usualRegion } from '../../state/plan/calendar.js';
import { browserCountries } from '../../state/plan/holiday-evidence.js';
import { DAY, period, quoted } from '../../words.js';
import { DateField, type Options, Select, TextField } from '../ui/fields.js';
import { Button, Hint, keepingFocus, Notice } from '../ui/layout.js';

const LONGEST_RUN = 366;

export function HolidayFields() {
  const [all, code, error] = [places.result.value ?? [], choices.holidays.value, places.error.value];
  const country = code?.slice(0, 2);
  const near = browserCountries();
  const countries: Options<string> = all
    .filter((place) => !place.code.includes('-'))
    .sort((a, b) => Number(near.includes(b.code)) - Number(near.includes(a.code)) || a.name.localeCompare(b.name))
    .map((place) => [place.code, place.name]);
  const regions: Options<string> = all
    .filter((place) => place.code.startsWith(`${country}-`))
    .map((place) => [place.code, place.name.replace(/^.*?: /, '')]);
  const choose = (next: string | undefined) => (choices.holidays.value = next);
  return (
    <>
      <Select<string | undefined>
        label="Public holidays"
        options={[[undefined, 'None'], ...countries]}
        error={error === undefined ? undefined : messageOf(error)}
        value={country}
        onChange={(next) => choose(next && usualRegion(next))}
      />
      {regions.length > 0 && (
        <Select<string | undefined>
          label="Region"
          options={[[country, 'Whole country'], ...regions]}
          value={code}
          onChange={choose}
        />
      )}
    </>
  );
}

export function HolidayRemarks() {
  const code = proposedHolidays.result.value;
  const place = places.result.value?.find((one) => one.code === code);
  const unlearned = daysWithoutPast.value;
  return (
    <>
      {place && (
        <Notice text={`Your data is different on public holidays (${place.name}).`}>
          <Button class="small" onClick={keepingFocus(() => (choices.holidays.value = code))}>
            Use these holidays
          </Button>
        </Notice>
      )}
      {unlearned.length > 0 && (
        <Notice
          tone="warning"
          role="status"
          text={`Your data has no past date of ${quoted(unlearned)}, so it has no effect on the forecast. Add the dates when it happened before, or override that period in the results.`}
        />
      )}
    </>
  );
}

const describe = ({ name, first, last }: DayRun) => `${name}, ${period(first, last, { frequency: 'P1D' })}`;

export function OwnDays() {
  const [draft, setDraft] = useState<{ name: string; first?: number; last?: number; isChecked?: boolean }>({
    name: '',
  });
  const form = useRef<HTMLDivElement>(null);
  const { first, last = first, isChecked } = draft;
  const name = draft.name.trim().slice(0, 100);
  const problems = [
    name ? undefined : 'Enter a name.',
    first === undefined ? 'Enter a date.' : undefined,
    last! < first! || last! - first! >= LONGEST_RUN * DAY ? 'Enter a date within the year that follows.' : undefined,
  ];
  const wrong = problems.findIndex(Boolean);
  const runs = choices.ownDays.value;

  function keep(): void {
    choices.ownDays.value = [...runs, { name, first: first!, last: last! }];
    setDraft({ name });
  }

  function add(): void {
    if (wrong < 0) keep();
    else setDraft({ ...draft, isChecked: true });
    form.current!.querySelectorAll('input')[wrong < 0 ? 1 : wrong]!.focus();
  }

  /** A day that is typed in full counts, also when the user goes straight on to "Forecast". */
  function leave({ relatedTarget }: FocusEvent): void {
    if (wrong < 0 && document.hasFocus() && !form.current!.contains(relatedTarget as Node | null)) keep();
  }

  const field = (at: number) => ({ error: isChecked ? problems[at] : undefined, onEnter: add });
  return (
    <div class="stack tight">
      <Hint>
        Add the past dates as well as the coming ones. Days of one name share an effect, which is learned from the past
        ones.
      </Hint>
      <div class="inline" ref={form} onFocusOut={leave}>
        <TextField
          {...field(0)}
          label="Name of the day"
          placeholder="Trade fair"
          value={draft.name}
          onChange={(text) => setDraft({ ...draft, name: text })}
        />
        <DateField {...field(1)} label="Date" value={first} onChange={(date) => setDraft({ ...draft, first: date })} />
        <DateField
          {...field(2)}
          label="Until (optional)"
          value={draft.last}
          onChange={(date) => setDraft({ ...draft, last: date })}
        />
        <Button onClick={add}>Add the day</Button>
      </div>
      <ul class="chips" aria-label="Your own days">
        {runs.map((run) => (
          <li>
            {describe(run)}
            <Button
              class="link"
              aria-label={`Remove ${describe(run)}`}
              onClick={keepingFocus(() => (choices.ownDays.value = runs.filter((other) => other !== run)))}
            >
              Remove
            </Button>
          </li>
        ))}
      </ul>
    </div>
  );
}
