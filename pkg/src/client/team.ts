// One call that several workers run together. `crates/kernels/src/team.rs` is the engine's side.
import { ScoreGradError } from '../error.js';
import type { Parcels } from '../protocol.js';
import type { PackedTable } from '../table.js';
import type { FitOptions } from '../types.js';
import type { CallControl } from './engine-worker.js';
import { sideBySide } from './parts.js';

/** The first stage's ensemble has this many members to share out. */
const LARGEST_TEAM = 4;

/** Each worker of a team holds the whole table several times over. */
const MOST_VALUES_HELD = 4_000_000;

/** How many workers could train on this table together. */
export function teamForTraining({ time, columns }: PackedTable, { preset }: Pick<FitOptions, 'preset'>): number {
  const affordable = Math.floor(MOST_VALUES_HELD / (time.length * columns.length));
  return preset === 'paper' ? 1 : Math.max(1, Math.min(LARGEST_TEAM, affordable));
}

/** Holds each worker's parcels until all have come, and then hands each its own. */
function postOffice(size: number): (place: number, parcels: Parcels) => Promise<Parcels> {
  const waiting = new Map<number, { parcels: Parcels; deliver: (parcels: Parcels) => void }>();
  return (place, parcels) =>
    new Promise((deliver) => {
      waiting.set(place, { parcels, deliver });
      if (waiting.size < size) return;
      const senders = Array.from({ length: size }, (_, sender) => waiting.get(sender)!);
      waiting.clear();
      senders.forEach((recipient, at) => recipient.deliver(senders.map((sender) => sender.parcels[at]!)));
    });
}

function unlessDismissed(error: unknown): void {
  if (!(error instanceof ScoreGradError && error.code === 'dismissed')) throw error;
}

/** Gives the leader's result and progress. All `size` runs must start at once, because they wait for one another. */
export async function runAsTeam<T>(
  size: number,
  { signal, onProgress }: CallControl,
  run: (control: CallControl) => Promise<T>,
): Promise<T> {
  const post = postOffice(size);
  const [result] = await sideBySide(size, signal, (place, own) => {
    const team = { seat: { place, size }, exchange: (parcels: Parcels) => post(place, parcels) };
    return place === 0 ? run({ signal: own, onProgress, team }) : run({ signal: own, team }).catch(unlessDismissed);
  });
  return result as T;
}
