import { platform } from '#platform';
import { type Fault, messageOf, ScoreGradError } from '../error.js';
import { loadFailure, type Thread } from '../platform/platform.js';
import type { Method, ModuleName, Parcels, Reply, Seat, WeightsIdentity } from '../protocol.js';
import type { Settings } from '../settings.js';
import type { Device, Progress } from '../types.js';
import { onAbort } from './abort.js';

export interface CallControl {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => unknown;
  /** Buffers among the arguments that the client no longer needs. */
  transfer?: ArrayBuffer[];
  team?: Teamwork;
  lender?: Lender;
}

/** For a call that may need the pretrained weights. `read` rejects with the error that the call should end in. */
export interface Lender {
  identity: WeightsIdentity;
  read(offset: number, length: number, report: (progress: Progress) => void): Promise<Parcels[number]>;
}

/** For a call that several workers run together. */
export interface Teamwork {
  seat: Seat;
  /** Takes this worker's parcels, and gives those for it once all have sent theirs. */
  exchange(parcels: Parcels): Promise<Parcels>;
}

const ALONE: Seat = { place: 0, size: 1 };

interface Call extends CallControl {
  resolve(value: unknown): void;
  reject(reason: unknown): void;
}

/** One worker with one module, running one call at a time. Whatever ends the worker rejects that call. */
export class EngineWorker {
  readonly module: ModuleName;
  readonly #device: Device;
  readonly #thread: Thread;
  readonly #started: Promise<void>;
  #call: Call | undefined;
  #alive = true;

  constructor(name: ModuleName, settings: Settings, compile: () => Promise<WebAssembly.Module>) {
    this.module = name;
    this.#device = name === 'webgpu' ? 'webgpu' : 'cpu';
    try {
      this.#thread = platform.spawn(this.#device, settings, {
        onReply: (reply) => this.#receive(reply),
        onDeath: (error) => this.stop(error),
      });
    } catch (cause) {
      throw loadFailure('a worker', cause);
    }
    this.#started = compile().then((module) => this.#thread.send({ kind: 'start', name, module }));
  }

  get alive(): boolean {
    return this.#alive;
  }

  async call(method: Method, args: unknown[], control: CallControl): Promise<unknown> {
    // The engine cannot be interrupted, but it holds no state, so its worker can simply be ended.
    const unlisten = onAbort(control.signal, () => this.stop(control.signal?.reason));
    const [seat, weights] = [control.team?.seat ?? ALONE, control.lender?.identity];
    this.#thread.setBusy?.(true);
    try {
      return await new Promise((resolve, reject) => {
        this.#call = { ...control, resolve, reject };
        this.#started
          .then(() => this.#thread.send({ kind: 'call', method, args, seat, weights }, control.transfer))
          .catch((cause: unknown) => this.stop(cause instanceof ScoreGradError ? cause : sendFailure(cause)));
      });
    } finally {
      this.#call = undefined;
      this.#thread.setBusy?.(false);
      unlisten();
    }
  }

  stop(reason?: unknown): void {
    if (!this.#alive) return;
    this.#alive = false;
    this.#thread.terminate();
    this.#call?.reject(reason);
  }

  #receive(reply: Reply): void {
    if (!this.#alive) return;
    switch (reply.kind) {
      case 'progress':
        return this.#report(reply.progress);
      case 'parcels':
        return this.#exchange(reply.parcels);
      case 'read':
        return this.#lend(reply.offset, reply.length);
      case 'result':
        return this.#call?.resolve(reply.value);
      case 'error':
        return this.#call?.reject(errorOf(reply.fault));
      case 'fatal':
        return this.stop(errorOf(reply.fault));
    }
  }

  #exchange(sent: Parcels): void {
    this.#call?.team
      ?.exchange(sent)
      .then((parcels) =>
        this.#thread.send(
          { kind: 'parcels', parcels },
          parcels.map(({ buffer }) => buffer),
        ),
      )
      .catch((cause: unknown) => this.stop(sendFailure(cause)));
  }

  #lend(offset: number, length: number): void {
    this.#call?.lender
      ?.read(offset, length, (progress) => this.#report(progress))
      .then((bytes) => this.#thread.send({ kind: 'parcels', parcels: [bytes] }, [bytes.buffer]))
      .catch((cause: unknown) => this.stop(cause));
  }

  #report(progress: Progress): void {
    const call = this.#call;
    const fail = (cause: unknown) => {
      // An async callback can fail once its call is over, and the worker has gone on to another.
      if (this.#call !== call) return;
      this.stop(new ScoreGradError('callback-failed', `onProgress threw an error: ${messageOf(cause)}`, { cause }));
    };
    try {
      Promise.resolve(call?.onProgress?.({ ...progress, device: this.#device })).catch(fail);
    } catch (cause) {
      fail(cause);
    }
  }
}

function errorOf({ code, message, ...place }: Fault): ScoreGradError {
  return new ScoreGradError(code, message, place);
}

function sendFailure(cause: unknown): ScoreGradError {
  return new ScoreGradError('out-of-memory', `The data could not be passed to a worker: ${messageOf(cause)}`, {
    cause,
  });
}
