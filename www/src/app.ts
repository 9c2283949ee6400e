// Joins the parts of the page: the picker, the data, the set-up and the results.
import { createDataCard } from './data/data-card.js';
import { createPicker, type Source } from './data/picker.js';
import { createResults } from './results/results.js';
import { createSavedModel, isModelFile } from './setup/saved-model.js';
import { createSetupCard } from './setup/setup-card.js';

export function startApp({ offerGpu }: { offerGpu: boolean }): void {
  const picker = createPicker(open);
  const results = createResults();
  const saved = createSavedModel((model) => {
    setup.useModel(model);
    data.followModel(model?.info);
  });
  const setup = createSetupCard({
    offerGpu,
    modelOpener: saved.opener,
    onChange: results.markOutdated,
    onForecast: results.show,
  });
  const data = createDataCard({ onSelection: setup.useSelection, onNewData: results.clear, onReplace: picker.toggle });

  function open(source: Source): void {
    if (source.contents instanceof File && isModelFile(source.contents)) return void saved.load(source.contents);
    document.body.classList.add('working');
    picker.close();
    data.open(source);
  }

  document.querySelector('main')!.append(picker.root, data.root, saved.status, setup.root, results.root);
}
