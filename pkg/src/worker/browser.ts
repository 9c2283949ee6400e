// Connects the server to a browser worker's scope.
import type { Greeting, Reply, Request } from '../protocol.js';
import { type Exports, type Server, serve } from './serve.js';

/** Browsers have no event for a worker's death, but they do release its locks. */
function holdLock(): Promise<boolean> {
  return new Promise<boolean>((held, refused) => {
    navigator.locks.request(self.name, () => new Promise(() => held(true))).catch(refused);
  }).catch(() => false); // Insecure origins have no locks.
}

interface Hooks {
  prepare?: (exported: Exports, crash: Server['crash']) => Promise<void>;
  /** May replace the reply that ends a call. */
  review?: (reply: Reply) => Promise<Reply>;
}

export function serveInBrowser({ prepare, review }: Hooks = {}): void {
  const { receive, crash } = serve(
    (reply, transfer) => {
      if (!review || ['progress', 'parcels', 'read'].includes(reply.kind)) postMessage(reply, { transfer });
      else void review(reply).then((reviewed) => postMessage(reviewed, { transfer }));
    },
    async (exported): Promise<void> => {
      await greeted;
      await prepare?.(exported, crash);
    },
  );
  const greeted = holdLock().then((locked) => postMessage({ kind: 'greeting', locked } satisfies Greeting));

  addEventListener('message', (event: MessageEvent<Request>) => receive(event.data));
  addEventListener('messageerror', () => crash(new Error('a request could not be read')));
  addEventListener('error', (event) => {
    event.preventDefault();
    crash(event.error ?? event.message);
  });
  addEventListener('unhandledrejection', (event) => {
    event.preventDefault();
    crash(event.reason);
  });
}
