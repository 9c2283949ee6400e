// Loads a model file, to forecast from newer data without training.
import { loadModel, type Model } from 'scoregrad-wasm';
import { button, div, el, fill } from '../ui/dom.js';
import { fileButton } from '../ui/files.js';
import { errorNotice, messageOf } from '../ui/notices.js';
import { quoted, span } from '../words.js';

export const MODEL_ENDING = '.safetensors';

export const isModelFile = (file: File) => file.name.toLowerCase().endsWith(MODEL_ENDING);

export function createSavedModel(onModel: (model: Model | undefined) => void) {
  const [inUse, failure] = [div('slot'), div('slot')];
  const status = div('stack', inUse, failure);
  const opener = fileButton('Load a saved model', (file) => void load(file), 'link');

  function stop(): void {
    fill(inUse);
    onModel(undefined);
    opener.querySelector('button')!.focus();
  }

  async function load(file: File): Promise<void> {
    try {
      const model = await loadModel(new Uint8Array(await file.arrayBuffer()));
      const { series, horizon, frequency } = model.info;
      const text = `Using the saved model “${file.name}”. It forecasts ${quoted(series)} ${span(horizon, frequency)} ahead, from the data you add, with no training.`;
      fill(failure);
      fill(
        inUse,
        el('div', { className: 'notice', role: 'status' }, el('span', {}, text), button('Stop using it', stop)),
      );
      onModel(model);
    } catch (error) {
      fill(failure, errorNotice(`“${file.name}” could not be loaded as a model.`, messageOf(error)));
    }
    status.scrollIntoView({ block: 'nearest' });
  }

  return { opener, status, load };
}
