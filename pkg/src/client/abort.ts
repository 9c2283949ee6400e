/** Rejects as soon as the signal aborts, though the task itself cannot be stopped. */
export function unlessAborted<T>(task: () => Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal?.reason as Error);
    signal?.addEventListener('abort', abort);
    void task()
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', abort));
  });
}
