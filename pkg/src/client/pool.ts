import { platform } from '#platform';
import type { Method, Methods } from '../protocol.js';
import { type Settings, settings } from '../settings.js';
import type { Device } from '../types.js';
import { type CallControl, EngineWorker } from './engine-worker.js';
import { runAsTeam } from './team.js';

const MOST_DEFAULT_WORKERS = 8;

/** Wasm memory never shrinks, so only ending a worker gives it back. */
const IDLE_MILLISECONDS = 30_000;

/** The workers of one device. They start on demand, and calls beyond `size` wait their turn. */
class Pool {
  readonly size: number;
  readonly #device: Device;
  readonly #settings: Settings;
  readonly #idle = new Map<EngineWorker, ReturnType<typeof setTimeout>>();
  readonly #waiting = new Set<() => void>();
  #busy = 0;
  /** Outlives the workers, so that a restart neither downloads nor compiles it again. */
  #module: Promise<WebAssembly.Module> | undefined;

  constructor(device: Device, current: Settings) {
    this.size = device === 'webgpu' ? 1 : (current.workers ?? Math.min(platform.cores(), MOST_DEFAULT_WORKERS));
    this.#device = device;
    this.#settings = current;
  }

  async run<M extends Method>(
    method: M,
    args: Parameters<Methods[M]>,
    control: CallControl = {},
  ): Promise<ReturnType<Methods[M]>> {
    await this.#takeTurn(control.signal);
    let worker: EngineWorker | undefined;
    try {
      control.signal?.throwIfAborted();
      worker = this.#wake() ?? new EngineWorker(this.#device, this.#settings, () => this.#compile());
      return (await worker.call(method, args, control)) as ReturnType<Methods[M]>;
    } finally {
      if (worker?.alive) this.#rest(worker);
      this.#passTurn();
    }
  }

  /** As `run`, with up to `most` workers. It takes only those that are free now, so no team waits for a member. */
  runTogether<M extends Method>(
    most: number,
    method: M,
    args: Parameters<Methods[M]>,
    control: CallControl,
  ): Promise<ReturnType<Methods[M]>> {
    const size = Math.max(1, Math.min(most, this.size - this.#busy));
    return runAsTeam(size, control, (own) => this.run(method, args, own));
  }

  async #takeTurn(signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.#busy < this.size) {
      this.#busy += 1;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const proceed = () => {
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = () => {
        this.#waiting.delete(proceed);
        reject(signal?.reason as Error);
      };
      this.#waiting.add(proceed);
      signal?.addEventListener('abort', leave, { once: true });
    });
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else {
      this.#busy -= 1;
    }
  }

  #compile(): Promise<WebAssembly.Module> {
    this.#module ??= platform.compile(this.#device, this.#settings).catch((error: unknown) => {
      this.#module = undefined;
      throw error;
    });
    return this.#module;
  }

  /** The worker used last comes first, so that the surplus of a busy spell can time out. */
  #wake(): EngineWorker | undefined {
    for (const [worker, timer] of [...this.#idle].reverse()) {
      clearTimeout(timer);
      this.#idle.delete(worker);
      if (worker.alive) return worker;
    }
    return undefined;
  }

  #rest(worker: EngineWorker): void {
    const timer = setTimeout(() => {
      this.#idle.delete(worker);
      worker.stop();
    }, IDLE_MILLISECONDS);
    (timer as { unref?: () => void }).unref?.();
    this.#idle.set(worker, timer);
  }
}

const pools = new WeakMap<Settings, Partial<Record<Device, Pool>>>();

/** A new configuration gets new pools. The old ones finish their calls and then time out. */
export function poolFor(device: Device): Pool {
  const current = settings();
  const devices = pools.get(current) ?? {};
  pools.set(current, devices);
  return (devices[device] ??= new Pool(device, current));
}
