import { serveInBrowser } from './browser.js';
import { exported } from './serve.js';

/** A failed GPU can return zeros rather than errors, so the call must end at the first sign of a failure. */
function watchDevices(fail: (reason: string) => void): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called with its adapter below
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    const device = await requestDevice.call(this, descriptor);
    void device.lost.then(({ message }) => fail(`The GPU was lost: ${message}`));
    device.addEventListener('uncapturederror', ({ error }) => fail(`The GPU reported an error: ${error.message}`));
    return device;
  };
}

serveInBrowser(async (crash) => {
  // Some browsers have WebGPU on pages but not in workers. `openGpu` reports that.
  if ('GPUAdapter' in self) watchDevices((message) => crash({ code: 'webgpu-failed', message }));
  await exported.openGpu();
});
