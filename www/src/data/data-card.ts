// Step 1: reads a source and shows what was understood.
import { type ModelInfo, type ParsedTable, readTable } from 'scoregrad-wasm';
import { button, card, div, el, fill } from '../ui/dom.js';
import { errorNotice, messageOf, noteList } from '../ui/notices.js';
import { every, period, whole } from '../words.js';
import { createColumns } from './columns.js';
import { createCorrections } from './corrections.js';
import type { Source } from './picker.js';
import { type Role, select, type Selection } from './selection.js';

interface DataEvents {
  /** Undefined while there is no table. */
  onSelection: (selection: Selection | undefined) => void;
  /** A new source has been read. */
  onNewData: () => void;
  onReplace: () => void;
}

function facts({ time, columns, frequency }: ParsedTable): HTMLElement {
  const items = {
    Columns: whole(columns.length),
    Rows: whole(time.length),
    Frequency: every(frequency),
    Covers: period(time[0]!, time.at(-1)!, frequency),
  };
  return el(
    'dl',
    { className: 'facts' },
    ...Object.entries(items).map(([term, text]) => el('div', {}, el('dt', {}, term), el('dd', {}, text))),
  );
}

export function createDataCard({ onSelection, onNewData, onReplace }: DataEvents) {
  const fileName = el('p', { className: 'subject' });
  const { root, heading } = card(1, 'Your data', fileName, button('Change data', onReplace));
  const [overview, status, controls] = [div('stack'), div('slot'), div('slot')];
  root.append(overview, status, controls);

  // A Map, because a column may be named "__proto__". Roles outlast a file, for its next export.
  const roles = new Map<string, Role>();
  let model: ModelInfo | undefined;
  let current: { name: string; table: ParsedTable } | undefined;
  let columns: ReturnType<typeof createColumns> | undefined;
  let latestRead = 0;

  function roleOf(name: string): Role {
    if (!model) return roles.get(name) ?? 'target';
    return model.covariates.includes(name) ? 'covariate' : model.series.includes(name) ? 'target' : 'ignored';
  }

  const announce = () => onSelection(current && select(current.name, current.table, roleOf));

  function assign(names: string[], role: Role): void {
    for (const name of names) roles.set(name, role);
    announce();
  }

  function render(): void {
    columns?.destroy();
    columns = current && createColumns({ table: current.table, roleOf, assign: model ? undefined : assign });
    fill(overview, current && facts(current.table), columns?.root, current && noteList(current.table.notes));
    announce();
  }

  function open({ name, contents, credit }: Source): void {
    const corrections = createCorrections(() => void read());

    async function read(): Promise<void> {
      const attempt = ++latestRead;
      root.ariaBusy = 'true';
      if (!current) fill(status, el('p', { className: 'waiting', role: 'status' }, 'Reading…'));
      const [outcome] = await Promise.allSettled([readTable(contents, corrections.options())]);
      if (attempt !== latestRead) return;
      root.ariaBusy = null;
      corrections.root.hidden = false;
      const problem = outcome.status === 'rejected' ? messageOf(outcome.reason) : '';
      corrections.pointOut(problem);
      if (outcome.status === 'rejected') {
        corrections.root.open = true;
        return fill(
          status,
          errorNotice(
            current
              ? 'That correction does not work, so the last good reading is kept.'
              : 'This could not be read yet.',
            corrections.reword(problem),
          ),
        );
      }
      if (!current) onNewData();
      const notes = outcome.value.notes.map((note) => ({ ...note, message: corrections.reword(note.message) }));
      current = { name, table: { ...outcome.value, notes } };
      corrections.offer(outcome.value.source);
      fill(status);
      render();
    }

    current = undefined;
    render();
    fill(fileName, name, credit && el('small', {}, `Source: ${credit}`));
    fill(controls, corrections.root);
    corrections.root.hidden = true;
    root.hidden = false;
    heading.focus();
    void read();
  }

  return {
    root,
    open,
    followModel(info: ModelInfo | undefined): void {
      model = info;
      render();
    },
  };
}
