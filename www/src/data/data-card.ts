// Step 1: reads a source and shows what was understood.
import type { ModelInfo, ParsedTable, ReadOptions } from 'scoregrad-wasm';
import type { Zone } from '../calendar/zone.js';
import { button, card, div, el, fill } from '../ui/dom.js';
import { errorNotice, messageOf, noteList } from '../ui/notices.js';
import { every, hasTimesOfDay, period, whole } from '../words.js';
import { createColumns } from './columns.js';
import { createCorrections } from './corrections.js';
import { memoryWarning } from './memory.js';
import { readSource } from './read.js';
import type { Source } from './samples.js';
import { type Reading, type Role, select, type Selection, study } from './selection.js';
import { createShaping, suggestionNotice } from './shaping.js';

interface DataEvents {
  /** Undefined while there is no table. */
  onSelection: (selection: Selection | undefined) => void;
  /** `isExact` is as `readSource` gives it. */
  onTable: (table: ParsedTable, isExact: boolean, model: ModelInfo | undefined) => void;
  /** A new source has been read. */
  onNewData: () => void;
  onReplace: () => void;
}

const NO_ZONE: Zone = { timeZone: undefined, writtenInUtc: false };

/** The guesses that the user has not overruled since. */
const stillSet = (guessed: ReadOptions, now: ReadOptions): ReadOptions =>
  Object.fromEntries(Object.entries(guessed).filter(([option, value]) => now[option as keyof ReadOptions] === value));

/** The notes may lie under the next card, so the facts lead to them. */
function facts(table: ParsedTable, notes: HTMLElement | undefined): HTMLElement {
  const { time, columns, frequency, timeZone = 'UTC, or as written' } = table;
  const items = {
    Columns: whole(columns.length),
    Rows: whole(time.length),
    Frequency: every(frequency),
    Covers: period(time[0]!, time.at(-1)!, table),
    ...(hasTimesOfDay(table) && { Times: timeZone }),
    ...(notes && {
      Notes: button(`${whole(table.notes.length)} to read`, () => notes.scrollIntoView({ block: 'center' }), 'link'),
    }),
  };
  return el(
    'dl',
    { className: 'facts' },
    ...Object.entries(items).map(([term, text]) => el('div', {}, el('dt', {}, term), el('dd', {}, text))),
  );
}

export function createDataCard({ onSelection, onTable, onNewData, onReplace }: DataEvents) {
  const fileName = el('p', { className: 'subject' });
  const { root, heading } = card(1, 'Your data', fileName, button('Change data', onReplace));
  const [shaping, overview, status, controls] = [div('stack tight'), div('stack'), div('slot'), div('slot')];
  root.append(shaping, overview, status, controls);

  // A Map, because a column may be named "__proto__". Roles outlast a file, for its next export.
  const roles = new Map<string, Role>();
  let model: ModelInfo | undefined;
  let current: Reading | undefined;
  let columns: ReturnType<typeof createColumns> | undefined;
  let zone = NO_ZONE;
  let isExact = false;
  let reread = () => Promise.resolve();
  let reading = Promise.resolve();
  let latestRead = 0;
  let sampleCovariates: string[] = [];

  function roleOf(name: string): Role {
    if (model)
      return model.covariates.includes(name) ? 'covariate' : model.series.includes(name) ? 'target' : 'ignored';
    const usual = sampleCovariates.includes(name) ? 'covariate' : current?.ended.has(name) ? 'ignored' : 'target';
    return roles.get(name) ?? usual;
  }

  const announce = () => onSelection(current && select(current, roleOf));

  function assign(names: string[], role: Role): void {
    for (const name of names) roles.set(name, role);
    announce();
  }

  function render(): void {
    const notes = current && noteList(current.table.notes);
    columns?.destroy();
    columns = current && createColumns({ reading: current, roleOf, assign: model ? undefined : assign });
    fill(overview, current && facts(current.table, notes), columns?.offers, columns?.root, notes);
    announce();
    if (current) onTable(current.table, isExact, model);
  }

  function open({ name, contents, credit, sample }: Source): Promise<void> {
    const corrections = createCorrections(() => void reread());
    let guessed: ReadOptions | undefined;

    function showShaping(table: ParsedTable): void {
      const focused = shaping.contains(document.activeElement) && document.activeElement!.getAttribute('name');
      const change = (options: ReadOptions) => {
        corrections.set(options);
        void reread();
      };
      fill(
        shaping,
        guessed && suggestionNotice(stillSet(guessed, corrections.options()), table),
        createShaping(table, corrections.options(), change),
      );
      if (focused !== false)
        (
          [...shaping.querySelectorAll<HTMLInputElement>('[name]')].find((control) => control.name === focused) ??
          heading
        ).focus();
    }

    async function read(): Promise<void> {
      const attempt = ++latestRead;
      const { timeZone, writtenInUtc } = zone;
      const asked = { ...corrections.options(), timeZone: writtenInUtc ? undefined : timeZone };
      root.ariaBusy = 'true';
      if (!current) fill(status, el('p', { className: 'waiting', role: 'status' }, 'Reading…'));
      const [outcome] = await Promise.allSettled([readSource(contents, asked)]);
      if (attempt !== latestRead) return;
      root.ariaBusy = null;
      corrections.root.hidden = false;
      const problem = outcome.status === 'rejected' ? messageOf(outcome.reason) : '';
      corrections.pointOut(problem);
      if (outcome.status === 'rejected') {
        corrections.root.open = true;
        const title = current
          ? 'That correction does not work, so the last good reading is kept.'
          : 'This could not be read yet.';
        return fill(status, errorNotice(title, corrections.reword(problem)));
      }
      if (!current) onNewData();
      const { table, suggestion } = outcome.value;
      ({ isExact } = outcome.value);
      // The "Split by" menu takes the place of the note on categories.
      const notes = table.notes
        .filter(({ code }) => code !== 'categories')
        .map((note) => ({ ...note, message: corrections.reword(note.message) }));
      current = study(name, { ...table, notes, timeZone: hasTimesOfDay(table) ? timeZone : undefined });
      corrections.offer(table.source);
      if (suggestion) {
        const isNew = ([option]: [string, unknown]) => asked[option as keyof ReadOptions] === undefined;
        guessed = { ...guessed, ...Object.fromEntries(Object.entries(suggestion).filter(isNew)) };
        corrections.set(suggestion);
      }
      fill(status);
      showShaping(table);
      render();
    }

    // A read of the last file that is still under way must not land.
    latestRead++;
    reread = () => (reading = read());
    [current, zone, sampleCovariates] = [undefined, NO_ZONE, sample?.covariates ?? []];
    render();
    fill(shaping);
    fill(fileName, name, credit && el('small', {}, `Source: ${credit}`));
    fill(controls, corrections.root);
    corrections.root.hidden = true;
    root.hidden = false;
    heading.focus();
    const warning = memoryWarning(contents);
    if (!warning) return reread();
    const proceed = button('Read it anyway', () => {
      heading.focus();
      void reread();
    });
    fill(status, el('div', { className: 'notice warning', role: 'alert' }, el('span', {}, warning), proceed));
    return Promise.resolve();
  }

  return {
    root,
    open,
    /** One read may start another, as when a saved model sets the zone. */
    async settled(): Promise<void> {
      for (let awaited; awaited !== reading;) await (awaited = reading);
    },
    useZone(next: Zone): void {
      zone = next;
      void reread();
    },
    followModel(info: ModelInfo | undefined): void {
      model = info;
      render();
    },
  };
}
