// Installs the service worker, and offers a newer release without ever reloading unasked.
import { signal } from '@preact/signals-core';
import { canDownload } from '../state/plan/second-opinion.js';

/** Set once a newer release is ready to take over. Other tabs of the page block that. */
export const update = signal<{ reload: () => void; isBlocked: boolean }>();

function offerUpdate(registration: ServiceWorkerRegistration): void {
  const { serviceWorker } = navigator;
  if (!registration.waiting || !serviceWorker.controller || update.value) return;
  function reload(): void {
    if (!registration.waiting) return location.reload();
    serviceWorker.oncontrollerchange = () => location.reload();
    serviceWorker.onmessage = () => (update.value = { reload, isBlocked: true });
    registration.waiting.postMessage('take-over');
  }
  update.value = { reload, isBlocked: false };
}

export async function keepOffline(): Promise<void> {
  const noteControl = () => (canDownload.value = navigator.serviceWorker.controller !== null);
  navigator.serviceWorker.addEventListener('controllerchange', noteControl);
  noteControl();
  const registration = await navigator.serviceWorker.register('service-worker.js');
  const watch = () => registration.installing?.addEventListener('statechange', () => offerUpdate(registration));
  registration.addEventListener('updatefound', watch);
  watch();
  offerUpdate(registration);
}
