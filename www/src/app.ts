// Joins the parts of the page: the picker, the data, the set-up and the results.
import { createZone } from './calendar/zone.js';
import { createDataCard } from './data/data-card.js';
import { createPicker } from './data/picker.js';
import { shopSample, type Source } from './data/samples.js';
import { METHOD } from './method/method.js';
import { createResults } from './results/results.js';
import { createSavedModel, isModelFile } from './setup/saved-model.js';
import { createSetupCard } from './setup/setup-card.js';

export function startApp({ offerGpu }: { offerGpu: boolean }): void {
  const runSample = (tab: string) => void open(shopSample(), tab);
  const picker = createPicker(
    (source) => void open(source),
    () => runSample(METHOD),
  );
  const results = createResults({ runSample, lookAhead: (steps, tab) => setup.run(tab, steps) });
  const saved = createSavedModel((model) => {
    setup.useModel(model);
    data.followModel(model?.info);
  });
  const zone = createZone((chosen) => data.useZone(chosen));
  const setup = createSetupCard({
    offerGpu,
    modelOpener: saved.opener,
    zone,
    dataSettled: () => data.settled(),
    onChange: results.markOutdated,
    onForecast: results.show,
  });
  const data = createDataCard({
    onSelection: setup.useSelection,
    onTable: (table, isExact, model) => zone.use(table, isExact, model),
    onNewData: () => results.clear(),
    onReplace: picker.toggle,
  });
  let current: Source | undefined;

  async function open(source: Source, tab?: string): Promise<void> {
    if (source.contents instanceof File && isModelFile(source.contents)) return saved.load(source.contents);
    // The user's own holidays stay for their next file. A sample's do not.
    const swapsHolidays = source.sample ?? current?.sample;
    current = source;
    document.body.classList.add('working');
    picker.close();
    zone.reset();
    await data.open(source);
    if (swapsHolidays && source === current) await setup.chooseHolidays(source.sample?.holidays);
    if (source.sample && source === current) setup.run(tab);
  }

  // Nothing is stored, so a reload would lose the forecast. A sample's is one click away.
  addEventListener('beforeunload', (event) => {
    if (!current?.sample && (!results.root.hidden || setup.isBusy())) event.preventDefault();
  });

  document.querySelector('main')!.append(picker.root, data.root, saved.status, setup.root, results.root);
}
