// The worker's side of the protocol, the same in browsers and in Node.
import { ENGINES } from '#engines';
import { type Fault, messageOf } from '../error.js';
import type { Method, Parcels, Request } from '../protocol.js';
import { hostFor, type Send } from './host.js';

export type Exports = Record<Method | 'openGpu', (...args: unknown[]) => unknown>;

export interface Server {
  receive: (request: Request) => void;
  /** For errors that no call can catch: an async engine function traps outside its own promise. */
  crash: (error: unknown) => void;
}

function isFault(thrown: unknown): thrown is Fault {
  return (
    typeof thrown === 'object' &&
    thrown !== null &&
    !(thrown instanceof Error) &&
    'code' in thrown &&
    'message' in thrown
  );
}

/** Rust logs a panic's text just before it traps, and the trap itself says nothing. */
function capturePanics(): { text?: string } {
  const panic: { text?: string } = {};
  const log = console.error.bind(console);
  console.error = (...parts: unknown[]) => {
    const [first] = parts;
    if (typeof first === 'string' && first.startsWith('panicked'))
      panic.text ??= first.split('\n\nStack:')[0]?.replaceAll('\n', ' ');
    else log(...parts);
  };
  return panic;
}

function faultOf(error: unknown, panic: string | undefined): Fault {
  if (isFault(error)) return error;
  const text = panic ?? messageOf(error);
  // A failed allocation is the one abort that Rust makes without a panic message.
  const silentAbort = panic === undefined && error instanceof WebAssembly.RuntimeError && text.includes('unreachable');
  if (silentAbort || /out of memory|allocation failed|capacity overflow/i.test(text)) {
    return {
      code: 'out-of-memory',
      message: 'There is not enough memory for this job. Try fewer series, rows or sample paths.',
    };
  }
  return { code: 'internal', message: `The forecasting engine stopped on a fault of its own: ${text}` };
}

/** The buffers of a result's typed arrays, which can move to the client without a copy. */
function buffersOf(value: unknown, found = new Set<ArrayBuffer>()): Set<ArrayBuffer> {
  if (ArrayBuffer.isView(value)) found.add(value.buffer as ArrayBuffer);
  else if (typeof value === 'object' && value !== null) for (const part of Object.values(value)) buffersOf(part, found);
  return found;
}

/** `prepare` runs once, after the module is instantiated and before the first call. */
export function serve(send: Send, prepare?: (exported: Exports) => Promise<void>): Server {
  const panic = capturePanics();
  const crash = (error: unknown) => send({ kind: 'fatal', fault: faultOf(error, panic.text) });
  let exported: Exports;
  let deliver: ((parcels: Parcels) => void) | undefined;
  const nextDelivery = () => new Promise<Parcels>((resolve) => (deliver = resolve));

  async function handle(request: Exclude<Request, { kind: 'parcels' }>): Promise<void> {
    if (request.kind === 'start') {
      const engine = ENGINES[request.name]!;
      engine.initSync({ module: request.module });
      exported = engine as unknown as Exports;
      return prepare?.(exported);
    }
    try {
      const value = await exported[request.method](...request.args, hostFor(request, send, nextDelivery));
      send({ kind: 'result', value }, [...buffersOf(value)]);
    } catch (error) {
      if (!isFault(error) || error.code === 'webgpu-failed') throw error;
      send({ kind: 'error', fault: error });
    }
  }

  // Once this chain has rejected, no later request reaches the broken instance.
  let handled = Promise.resolve();
  const receive = (request: Request) => {
    // The running call is waiting for these.
    if (request.kind === 'parcels') return deliver?.(request.parcels);
    handled = handled.then(() => handle(request));
    handled.catch(crash);
  };
  return { receive, crash };
}
