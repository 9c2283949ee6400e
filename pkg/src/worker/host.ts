// What the engine is lent for one call. `src/wasm/forecaster/host.rs` is its other side.
import type { Parcels, Reply, Seat, WeightsIdentity } from '../protocol.js';

export type Send = (reply: Reply, transfer?: ArrayBuffer[]) => void;

interface HostWeights extends WeightsIdentity {
  read(offset: number, length: number): Promise<Uint8Array>;
}

export interface Host extends Seat {
  weights: HostWeights | undefined;
  report(stage: string, done: number, total: number, loss?: number): void;
  /** Sends the bytes to the team's other places from `first` up to `end`, and gives what each place sent to this one. */
  post(bytes: Uint8Array, first: number, end: number): Promise<Parcels>;
}

/** `nextDelivery` waits for the client to pass on the team's parcels, or a piece of the weights. */
export function hostFor(
  { seat: { place, size }, weights }: { seat: Seat; weights?: WeightsIdentity },
  send: Send,
  nextDelivery: () => Promise<Parcels>,
): Host {
  return {
    place,
    size,

    weights: weights && {
      ...weights,
      async read(offset, length) {
        send({ kind: 'read', offset, length });
        return (await nextDelivery())[0]!;
      },
    },

    report(stage, done, total, loss) {
      send({ kind: 'progress', progress: loss === undefined ? { stage, done, total } : { stage, done, total, loss } });
    },

    post(bytes, first, end) {
      // Each recipient's copy is made here and then only moved, so that the page's own thread copies nothing.
      const isRecipient = (other: number) => other !== place && other >= first && other < end;
      const parcels = Array.from({ length: size }, (_, other) => bytes.slice(0, isRecipient(other) ? undefined : 0));
      send(
        { kind: 'parcels', parcels },
        parcels.map(({ buffer }) => buffer),
      );
      return nextDelivery();
    },
  };
}
