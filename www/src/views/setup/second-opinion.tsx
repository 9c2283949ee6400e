// The choice of a second opinion, and what it will cost.
import type { PretrainedCost } from 'scoregrad-wasm';
import { MODEL_PAGE, WEIGHTS_URL } from '../../offline/weights.js';
import { choices, savedModel } from '../../state/inputs.js';
import { plan } from '../../state/plan/plan.js';
import {
  askForSecondOpinion,
  canDownload,
  shownCost,
  takeWeightsFrom,
  weights,
} from '../../state/plan/second-opinion.js';
import { duration, whole } from '../../words.js';
import { Checkbox } from '../ui/fields.js';
import { FileButton } from '../ui/files.js';
import { Hint, type Parent } from '../ui/layout.js';

const megabytes = (bytes: number) => `${whole(bytes / 1e6)} MB`;

const Link = ({ href, children }: Parent & { href: string }) => (
  <a href={href} target="_blank" rel="noreferrer">
    {children}
  </a>
);

export function SecondOpinionChoice() {
  if (savedModel.value) return null;
  return <Checkbox label="Second opinion" value={choices.secondOpinion.value} onChange={askForSecondOpinion} />;
}

function Source({ download, bytes }: PretrainedCost) {
  if (weights.value instanceof File)
    return <>Its weights are read from “{weights.value.name}”, and kept in this browser.</>;
  if (download === 0) return <>Its weights are in this browser, so nothing is downloaded.</>;
  if (canDownload.value)
    return (
      <>
        “Forecast” first downloads {download < bytes && 'the remaining '}
        {megabytes(download)} from <Link href={WEIGHTS_URL}>huggingface.co</Link>, and keeps{' '}
        {download < bytes ? 'it all' : 'that'} in this browser. None of your data is sent.
      </>
    );
  return (
    <>
      It needs <Link href={WEIGHTS_URL}>model.safetensors</Link>, {megabytes(bytes)} from huggingface.co. Download that,
      then choose it here.
    </>
  );
}

export function SecondOpinionRemarks() {
  const cost = shownCost.value;
  if (!cost) return null;
  const time =
    plan.value!.targets.length > cost.mostSeries
      ? `Without a graphics card it would take over an hour, and is refused: at most ${whole(cost.mostSeries)} series fit.`
      : `${cost.download > 0 ? 'Then expect' : 'Expect'} about ${duration(cost.seconds)} on a laptop’s processor, and about 1 GB of memory.`;
  return (
    <div class="remark second-opinion">
      <Hint>
        The second opinion is that of <Link href={MODEL_PAGE}>Chronos-2</Link>, Amazon’s pretrained forecaster
        (Apache-2.0 licence). <Source {...cost} /> {time}
      </Hint>
      {(cost.download > 0 || weights.value instanceof File) && (
        <FileButton class="link" onFiles={([file]) => takeWeightsFrom(file)}>
          Choose the weights’ file
        </FileButton>
      )}
    </div>
  );
}
