// The time zone that the series follow, and whether the file's times are written in it or in UTC.
import { batch } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import { isTable, type Reading } from '../../state/data/read.js';
import { timeZone } from '../../state/data/reading.js';
import { choices, savedModel } from '../../state/inputs.js';
import { hasTimesOfDay } from '../../words.js';
import { Checkbox, type Options, Select } from '../ui/fields.js';
import { Button, Hint, keepingFocus, Notice } from '../ui/layout.js';

/** Engines list these zones under names that IANA has since replaced, and accept both. */
const RENAMED = new Map([
  ['Africa/Asmera', 'Africa/Asmara'],
  ['America/Coral_Harbour', 'America/Atikokan'],
  ['America/Godthab', 'America/Nuuk'],
  ['Asia/Calcutta', 'Asia/Kolkata'],
  ['Asia/Katmandu', 'Asia/Kathmandu'],
  ['Asia/Rangoon', 'Asia/Yangon'],
  ['Asia/Saigon', 'Asia/Ho_Chi_Minh'],
  ['Atlantic/Faeroe', 'Atlantic/Faroe'],
  ['Europe/Kiev', 'Europe/Kyiv'],
  ['Pacific/Enderbury', 'Pacific/Kanton'],
  ['Pacific/Ponape', 'Pacific/Pohnpei'],
  ['Pacific/Truk', 'Pacific/Chuuk'],
]);

const presentName = (zone: string) => RENAMED.get(zone) ?? zone;
const browserZone = presentName(new Intl.DateTimeFormat().resolvedOptions().timeZone);
const spelled = (zone: string) => zone.replaceAll('_', ' ');
/** The city comes first, so that typing its name finds it. */
const labelOf = (zone: string) => spelled(zone.replace(/^(.*)\/(.*)$/, '$2 ($1)'));

function zoneOptions(chosen: string | undefined): Options<string | undefined> {
  const all = [...Intl.supportedValuesOf('timeZone').map(presentName), ...(chosen ? [chosen] : [])];
  all.sort((a, b) => labelOf(a).localeCompare(labelOf(b)));
  const zones = [...new Set([browserZone, ...all])].filter((zone) => zone !== 'UTC');
  return [[undefined, 'UTC, or as written'], ...zones.map((zone) => [zone, labelOf(zone)] as const)];
}

function choose(zone: string | undefined): void {
  batch(() => {
    choices.timeZone.value = zone;
    choices.writtenInUtc.value = undefined;
  });
}

/** Rows that were combined into days were cut at some midnight. */
const needsZone = ({ table, times }: Reading) =>
  hasTimesOfDay(table) || (times === 'exact' && Object.keys(table.source.aggregate).length > 0);

const isFixed = ({ table, source }: Reading) =>
  isTable(source.contents) || (savedModel.value !== undefined && hasTimesOfDay(table));

export function ZoneField({ of }: { of: Reading }) {
  const zone = timeZone.value;
  const options = useMemo(() => zoneOptions(zone), [zone]);
  if (!needsZone(of) && !zone) return null;
  return <Select label="Time zone" options={options} disabled={isFixed(of)} value={zone} onChange={choose} />;
}

export function ZoneRemarks({ of }: { of: Reading }) {
  const [zone, chosen] = [timeZone.value, choices.writtenInUtc.value];
  if (zone && of.times === 'clock') {
    const isInUtc = chosen ?? of.isWrittenInUtc;
    const evidence = chosen === undefined ? ' The file has an hour that clocks there skip, which suggests this.' : '';
    const moved = hasTimesOfDay(of.table)
      ? `They are moved to ${spelled(zone)} time.${evidence}`
      : 'Rows that are combined into days are then cut at midnight UTC.';
    return (
      <div class="remark">
        <Checkbox
          label="The file’s times are in UTC"
          value={isInUtc}
          onChange={(isOn) => (choices.writtenInUtc.value = isOn)}
        />
        <Hint>{isInUtc ? moved : `The file’s times are taken to be ${spelled(zone)} time already.`}</Hint>
      </div>
    );
  }
  if (zone || of.times !== 'exact' || browserZone === 'UTC' || !needsZone(of) || isFixed(of)) return null;
  return (
    <Notice text="The file’s times are exact moments. Daily patterns are learned best on the local clock.">
      <Button class="small" onClick={keepingFocus(() => choose(browserZone))}>
        Use {spelled(browserZone)}
      </Button>
    </Notice>
  );
}
