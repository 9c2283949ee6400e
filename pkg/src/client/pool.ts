import { platform } from '#platform';
import { loadPretrained } from '../load-pretrained.js';
import type { Method, Methods, ModuleName } from '../protocol.js';
import { type Settings, settings } from '../settings.js';
import type { Device } from '../types.js';
import { onAbort, unlessAborted } from './abort.js';
import { type CallControl, EngineWorker } from './engine-worker.js';
import { onModule, requireBuilt } from './modules.js';
import { runAsTeam } from './team.js';

const MOST_DEFAULT_WORKERS = 8;

/** Wasm memory never shrinks, so only ending a worker gives it back. */
const IDLE_MILLISECONDS = 30_000;
/** The pretrained weights take seconds to load again. */
const IDLE_MILLISECONDS_WITH_WEIGHTS = 120_000;

type Result<M extends Method> = Promise<ReturnType<Methods[M]>>;

/** The workers of one device, whatever their modules. They start on demand, and calls beyond `size` wait their turn. */
class Pool {
  readonly size: number;
  readonly #device: Device;
  readonly #settings: Settings;
  readonly #holdsWeights: boolean;
  readonly #idle = new Map<EngineWorker, ReturnType<typeof setTimeout>>();
  readonly #waiting = new Set<() => void>();
  #busy = 0;
  /** These outlive the workers, so that a restart neither downloads nor compiles one again. */
  readonly #compiled = new Map<ModuleName, Promise<WebAssembly.Module>>();

  constructor(device: Device, current: Settings, holdsWeights: boolean) {
    this.#holdsWeights = holdsWeights;
    this.size =
      device === 'webgpu' || holdsWeights ? 1 : (current.workers ?? Math.min(platform.cores(), MOST_DEFAULT_WORKERS));
    this.#device = device;
    this.#settings = current;
  }

  run<M extends Method>(method: M, args: Parameters<Methods[M]>, control: CallControl = {}): Result<M> {
    return this.#onModule(method, args, (module) => this.#call(module, method, args, control));
  }

  /** As `run`, with up to `most` workers. It takes only those that are free now, so no team waits for a member. */
  runTogether<M extends Method>(
    most: number,
    method: M,
    args: Parameters<Methods[M]>,
    control: CallControl,
  ): Result<M> {
    return this.#onModule(method, args, (module) => {
      const size = Math.max(1, Math.min(most, this.size - this.#busy));
      return runAsTeam(size, control, (own) => this.#call(module, method, args, own));
    });
  }

  #onModule<M extends Method>(method: M, args: unknown[], call: (module: ModuleName) => Promise<unknown>): Result<M> {
    if (this.#holdsWeights) return call(this.#device) as Result<M>;
    return onModule({ device: this.#device, settings: this.#settings, method, args }, call) as Result<M>;
  }

  async #call(module: ModuleName, method: Method, args: unknown[], control: CallControl): Promise<unknown> {
    await this.#takeTurn(control.signal);
    let worker: EngineWorker | undefined;
    try {
      const pretrained = this.#holdsWeights && (await unlessAborted(loadPretrained, control.signal));
      control.signal?.throwIfAborted();
      const own = (worker = this.#wake(module) ?? this.#start(module));
      if (!pretrained) return await own.call(method, args, control);
      return await pretrained.withWeights(this.#settings, (lender) => own.call(method, args, { ...control, lender }));
    } finally {
      if (worker?.alive) this.#rest(worker);
      this.#passTurn();
    }
  }

  async #takeTurn(signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    if (this.#busy < this.size) {
      this.#busy += 1;
      return;
    }
    await new Promise<void>((resolve, reject) => {
      const proceed = () => {
        unlisten();
        resolve();
      };
      const leave = () => {
        unlisten();
        this.#waiting.delete(proceed);
        reject(signal?.reason as Error);
      };
      this.#waiting.add(proceed);
      const unlisten = onAbort(signal, leave);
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

  #compile(module: ModuleName): Promise<WebAssembly.Module> {
    const compiled = this.#compiled.get(module) ?? platform.compile(module, this.#settings);
    this.#compiled.set(module, compiled);
    return compiled.catch((error: unknown) => {
      this.#compiled.delete(module);
      throw error;
    });
  }

  /** The worker used last comes first, so that the surplus of a busy spell can time out. */
  #wake(module: ModuleName): EngineWorker | undefined {
    const worker = [...this.#idle.keys()].reverse().find((idle) => idle.alive && idle.module === module);
    if (worker) this.#unlist(worker);
    return worker;
  }

  /** Idle workers of other modules count against `size` too, so the one that has rested longest makes room. */
  #start(module: ModuleName): EngineWorker {
    requireBuilt(module);
    const [oldest] = this.#idle.keys();
    if (oldest && this.#busy + this.#idle.size > this.size) this.#dismiss(oldest);
    return new EngineWorker(module, this.#settings, () => this.#compile(module));
  }

  #rest(worker: EngineWorker): void {
    const timer = setTimeout(
      () => this.#dismiss(worker),
      this.#holdsWeights ? IDLE_MILLISECONDS_WITH_WEIGHTS : IDLE_MILLISECONDS,
    );
    (timer as { unref?: () => void }).unref?.();
    this.#idle.set(worker, timer);
  }

  #unlist(worker: EngineWorker): void {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
  }

  #dismiss(worker: EngineWorker): void {
    this.#unlist(worker);
    worker.stop();
  }
}

const pools = new WeakMap<Settings, Record<string, Pool>>();

/**
 * A new configuration gets new pools. The old ones finish their calls and then time out.
 * All calls with a second opinion share one worker of their own, so that its weights are in memory once.
 */
export function poolFor(device: Device, { pretrained }: { pretrained?: unknown } = {}): Pool {
  const [current, holdsWeights] = [settings(), pretrained !== undefined];
  const own = pools.get(current) ?? {};
  pools.set(current, own);
  return (own[`${device} ${holdsWeights}`] ??= new Pool(device, current, holdsWeights));
}
