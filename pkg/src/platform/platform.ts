// What differs between browsers and Node. `#platform` is browser.ts or node.ts, chosen when bundling.
import { messageOf, ScoreGradError } from '../error.js';
import type { ModuleName, Reply, Request } from '../protocol.js';
import type { Settings } from '../settings.js';
import type { Device } from '../types.js';

export interface Thread {
  send(request: Request, transfer?: ArrayBuffer[]): void;
  /** Only a busy thread keeps a Node process alive. */
  setBusy?(busy: boolean): void;
  terminate(): void;
}

export interface Listener {
  onReply(reply: Reply): void;
  onDeath(error: ScoreGradError): void;
}

export type Adapter = 'none' | 'software' | 'hardware';

export interface Platform {
  cores(): number;
  adapter(): Promise<Adapter>;
  compile(module: ModuleName, settings: Settings): Promise<WebAssembly.Module>;
  /** The parsed contents of `assets/holidays/NAME.json`. */
  holidayFile(name: string, settings: Settings): Promise<unknown>;
  spawn(device: Device, settings: Settings, listener: Listener): Thread;
}

export function loadFailure(what: string | URL, cause: unknown): ScoreGradError {
  if (cause instanceof ScoreGradError) return cause;
  const hint = 'If the files in scoregrad-wasm/assets are hosted elsewhere, say where with configure({ assetsUrl }).';
  return new ScoreGradError('load-failed', `Could not load ${String(what)} (${messageOf(cause)}). ${hint}`, { cause });
}

export function workerDeath(reason: string): ScoreGradError {
  return new ScoreGradError('worker-died', `The worker that was doing this job ended early: ${reason}.`);
}
