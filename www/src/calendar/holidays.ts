// The menus of countries and regions, the user's own days, and the offer of the browser's country.
import { type HolidayOption, type HolidayRegion, holidayRegions } from 'scoregrad-wasm';
import type { Selection } from '../data/selection.js';
import { button, disclosure, div, fill, offer } from '../ui/dom.js';
import { choice, markInvalid } from '../ui/fields.js';
import { messageOf } from '../ui/notices.js';
import { DAY, roughLength } from '../words.js';
import { createOwnDays } from './own-days.js';
import { browserCountries, supportedHolidays } from './proposal.js';

/** The United Kingdom as a whole has few holidays, and most of its people mean England's. */
const usualRegion = (country: string) => (country === 'GB' ? 'GB-ENG' : country);

export function createHolidays(onChange: () => void) {
  const country = choice<string>('Public holidays', [[undefined, 'None']]);
  const region = choice<string>('Region', []);
  const own = createOwnDays(onChange);
  const ownDays = disclosure('Add your own days', own.root);
  const proposal = div('slot');
  let places: HolidayRegion[] = [];
  let loading: Promise<void> | undefined;
  let current: Selection | undefined;
  /** A saved model's, which cannot be changed. */
  let fixed: HolidayOption | undefined;
  let applies = false;

  const nameOf = (code: string) => places.find((place) => place.code === code)?.name;

  function load(): Promise<void> {
    loading ??= holidayRegions().then((all) => {
      places = all;
      const near = browserCountries();
      const rank = ({ code }: HolidayRegion) => Number(!near.includes(code));
      const countries = all.filter(({ code }) => !code.includes('-'));
      countries.sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name));
      country.offer([[undefined, 'None'], ...countries.map(({ code, name }) => [code, name] as const)]);
    });
    return loading;
  }

  function pick(code: string | undefined): void {
    country.set(code?.slice(0, 2));
    const regions = places.filter((place) => place.code.startsWith(`${country.value()}-`));
    region.offer([
      [undefined, 'Whole country'],
      ...regions.map(({ code, name }) => [code, name.replace(/^.*?: /, '')] as const),
    ]);
    region.set(code);
    region.root.hidden = !applies || regions.length === 0;
    fill(proposal);
  }

  async function propose(selection: Selection): Promise<void> {
    await load();
    if (country.value()) return;
    const codes = browserCountries().filter(nameOf).map(usualRegion);
    const code = await supportedHolidays(selection, codes);
    if (selection !== current || !code || country.value() || country.control.disabled) return;
    const accept = button(
      'Use these holidays',
      () => {
        pick(code);
        country.control.focus();
        onChange();
      },
      'small',
    );
    fill(proposal, offer(`Your data is different on public holidays (${nameOf(code)}).`, accept));
  }

  country.control.onchange = () => {
    pick(country.value() && usualRegion(country.value()!));
    onChange();
  };
  region.control.onchange = onChange;

  return {
    fields: [country.root, region.root],
    proposal,
    ownDays,

    async choose(code: string | undefined): Promise<void> {
      if (code) await load();
      pick(code);
      onChange();
    },

    use(selection: Selection, saved: { holidays?: HolidayOption } | undefined): void {
      current = selection;
      fixed = saved && (saved.holidays ?? []);
      applies = !saved && roughLength(selection.frequency) <= 31 * DAY;
      country.root.hidden = ownDays.hidden = country.control.disabled = !applies;
      pick(region.value() ?? country.value());
      if (!applies) return;
      propose(selection).catch((error: unknown) => {
        loading = undefined;
        markInvalid(country.control, messageOf(error));
      });
    },

    value(): HolidayOption | undefined {
      const code = region.value() ?? country.value();
      const all = fixed ? [fixed].flat() : applies ? [...(code ? [code] : []), ...own.days()] : [];
      return all.length > 0 ? all : undefined;
    },
  };
}
