// The time zone that the series follow, and whether the file's times are written in it or in UTC.
import type { ParsedTable } from 'scoregrad-wasm';
import { button, div, fill, hint, offer } from '../ui/dom.js';
import { checkbox, choice } from '../ui/fields.js';
import { hasTimesOfDay } from '../words.js';
import { skipsAny } from './dates.js';

export interface Zone {
  timeZone: string | undefined;
  /** The file's times have no offset, but are UTC and not the zone's own. */
  writtenInUtc: boolean;
}

const spelled = (zone: string) => zone.replaceAll('_', ' ');

export function createZone(onChange: (zone: Zone) => void) {
  const browserZone = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zones = [...new Set([browserZone, ...Intl.supportedValuesOf('timeZone')])].filter((zone) => zone !== 'UTC');
  // The city comes first, so that typing its name finds it.
  const label = (zone: string) => spelled(zone.replace(/^(.*)\/(.*)$/, '$2 ($1)'));
  const menu = (own: string[]) => [
    ...own,
    ...zones.filter((zone) => !own.includes(zone)).sort((a, b) => label(a).localeCompare(label(b))),
  ];
  const field = choice<string>('Time zone', []);
  const inUtc = checkbox('The file’s times are in UTC', changed);
  const remarks = div('slot');
  /** What the file's times were before any zone was applied. */
  let plain = { times: [] as number[], hasOffsets: false, isTimed: false };
  let isTimed = false;
  let hasSkippedHour = false;

  function offerZones(first: string | undefined): void {
    const own = [...new Set([first, browserZone])]
      .filter((zone) => zone !== undefined)
      .filter((zone) => zone !== 'UTC');
    field.offer([[undefined, 'UTC, or as written'], ...menu(own).map((zone) => [zone, label(zone)] as const)]);
  }

  function render(): void {
    const zone = field.value();
    if (zone && !plain.hasOffsets && plain.isTimed) {
      const meaning = !inUtc.control.checked
        ? `The file’s times are taken to be ${spelled(zone)} time already.`
        : isTimed
          ? `They are moved to ${spelled(zone)} time.${hasSkippedHour ? ' The file has an hour that clocks there skip, which suggests this.' : ''}`
          : 'Rows that are combined into days are then cut at midnight UTC.';
      const hadFocus = document.activeElement === inUtc.control;
      fill(remarks, div('remark', inUtc.root, hint(meaning)));
      if (hadFocus) inUtc.control.focus();
    } else if (!zone && plain.hasOffsets && browserZone !== 'UTC' && !field.control.disabled && !field.root.hidden) {
      const accept = button(
        `Use ${spelled(browserZone)}`,
        () => {
          pick(browserZone);
          field.control.focus();
        },
        'small',
      );
      fill(
        remarks,
        offer('The file’s times are exact moments. Daily patterns are learned best on the local clock.', accept),
      );
    } else fill(remarks);
  }

  function changed(): void {
    render();
    onChange({ timeZone: field.value(), writtenInUtc: inUtc.control.checked });
  }

  function pick(zone: string | undefined): void {
    field.set(zone);
    inUtc.control.checked = hasSkippedHour = zone !== undefined && !plain.hasOffsets && skipsAny(zone, plain.times);
    changed();
  }

  offerZones(undefined);
  field.control.onchange = () => pick(field.value());

  return {
    root: field.root,
    remarks,

    reset(): void {
      field.set(undefined);
      inUtc.control.checked = false;
    },

    /** `saved` is the saved model in use, whose zone cannot be changed. */
    use(table: ParsedTable, hasOffsets: boolean, saved: { timeZone?: string } | undefined): void {
      isTimed = hasTimesOfDay(table);
      if (!field.value()) {
        const hasValue = (row: number) => table.columns.some(({ values }) => !Number.isNaN(values[row]));
        const times = isTimed ? Array.from(table.time).filter((_, row) => hasValue(row)) : [];
        plain = { times, isTimed, hasOffsets };
      }
      // Rows that were combined into days were cut at some midnight.
      const wasCut = plain.hasOffsets && Object.keys(table.source.aggregate).length > 0;
      field.root.hidden = !isTimed && !wasCut && !field.value();
      field.control.disabled = saved !== undefined && isTimed;
      const fixed = saved?.timeZone === 'UTC' ? undefined : saved?.timeZone;
      if (!field.control.disabled || fixed === field.value()) return render();
      offerZones(fixed);
      pick(fixed);
    },
  };
}
