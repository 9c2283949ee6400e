// Installs the service worker, and offers a newer release without ever reloading unasked.
import { button, el } from '../ui/dom.js';

function offerUpdate(registration: ServiceWorkerRegistration): void {
  const { serviceWorker } = navigator;
  if (!registration.waiting || !serviceWorker.controller || document.querySelector('.update')) return;
  const message = el('span', {}, 'A new version is ready. Reloading clears your data and results.');
  const reload = button('Reload', () => {
    if (!registration.waiting) return location.reload();
    serviceWorker.oncontrollerchange = () => location.reload();
    serviceWorker.onmessage = () => (message.textContent = 'Close this page’s other tabs, then reload.');
    registration.waiting.postMessage('take-over');
  });
  document.querySelector('main')!.prepend(el('div', { className: 'notice update', role: 'status' }, message, reload));
}

export async function keepOffline(): Promise<void> {
  const registration = await navigator.serviceWorker.register('service-worker.js');
  const watch = () => registration.installing?.addEventListener('statechange', () => offerUpdate(registration));
  registration.addEventListener('updatefound', watch);
  watch();
  offerUpdate(registration);
}
