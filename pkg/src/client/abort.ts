/** Calls that share a signal share one listener on it, since Node warns of a leak at the eleventh. */
const waiting = new WeakMap<AbortSignal, Set<() => void>>();

function tellAll(this: AbortSignal): void {
  for (const listener of [...(waiting.get(this) ?? [])]) listener();
}

/** Calls `listener` when the signal aborts. Gives the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => {};
  const listeners = waiting.get(signal) ?? new Set();
  waiting.set(signal, listeners.add(listener));
  if (listeners.size === 1) signal.addEventListener('abort', tellAll);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) signal.removeEventListener('abort', tellAll);
  };
}

/** Rejects as soon as the signal aborts, though the task itself cannot be stopped. */
export function unlessAborted<T>(task: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const unlisten = onAbort(signal, () => reject(signal?.reason as Error));
    void task().then(resolve, reject).finally(unlisten);
  });
}
