import { serveInBrowser } from './browser.js';

/** Settles with the first error of any shader so far. Whatever such an error makes fail next names no cause. */
let shaderError: Promise<string | undefined> = Promise.resolve(undefined);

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

async function errorIn(shader: GPUShaderModule): Promise<string | undefined> {
  const { messages } = await shader.getCompilationInfo();
  const error = messages.find(({ type }) => type === 'error');
  return error && `A shader did not compile, at line ${error.lineNum}: ${error.message}`;
}

function watchShaders(fail: (reason: string) => void): void {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- called with its device below
  const { createShaderModule } = GPUDevice.prototype;
  GPUDevice.prototype.createShaderModule = function (descriptor) {
    const shader = createShaderModule.call(this, descriptor);
    // It rejects only when the device is gone, which is reported already.
    const own = errorIn(shader).catch(() => undefined);
    shaderError = shaderError.then((earlier) => earlier ?? own);
    void own.then((message) => message && fail(message));
    return shader;
  };
}

serveInBrowser({
  async prepare(exported, crash) {
    // Some browsers have WebGPU on pages but not in workers. `openGpu` reports that.
    if ('GPUAdapter' in self) {
      const fail = (message: string) => crash({ code: 'webgpu-failed', message });
      watchDevices(fail);
      watchShaders(fail);
    }
    await exported.openGpu();
  },

  async review(reply) {
    const message = await shaderError;
    return message ? { kind: 'fatal', fault: { code: 'webgpu-failed', message } } : reply;
  },
});
