// Step 2: how far to look ahead, the calendar, and the button that starts the work.
import { forecastNow, openFiles } from '../../state/actions.js';
import type { Reading } from '../../state/data/read.js';
import { selection, type Selection } from '../../state/data/selection.js';
import { choices, savedModel } from '../../state/inputs.js';
import { canChooseHolidays } from '../../state/plan/calendar.js';
import { MOST_STEPS_AHEAD, type Span, unitsFor } from '../../state/plan/horizon.js';
import { forecasting } from '../../state/plan/outcome.js';
import { drivers, obstacle, span as horizon, times } from '../../state/plan/plan.js';
import { count, moment, quoted, span, stepName } from '../../words.js';
import { bound, NumberField, Select } from '../ui/fields.js';
import { FileButton } from '../ui/files.js';
import { JobButton, JobStatus } from '../ui/job.js';
import { Card, Disclosure, Hint } from '../ui/layout.js';
import { AdvancedSettings } from './advanced.js';
import { FutureEditor } from './future-editor.js';
import { HolidayFields, HolidayRemarks, OwnDays } from './holidays.js';
import { SecondOpinionChoice, SecondOpinionRemarks } from './second-opinion.js';
import { ZoneField, ZoneRemarks } from './zone.js';

function Summary({ of }: { of: Selection }) {
  if (obstacle.value) return <p class="summary problem">{obstacle.value}</p>;
  const helped = of.covariates.length > 0 ? `, helped by ${quoted(of.covariates)}` : '';
  const until = times.value ? `, up to ${moment(times.value.at(-1)!, of)}` : '';
  const alone = choices.secondOpinion.value ? ', and asks a pretrained model too' : ' alone';
  const training = savedModel.value ? 'No training is needed.' : `It learns from your data${alone}.`;
  return <p class="summary">{`${count(of.targets.length, 'series', 'series')}${helped}${until}. ${training}`}</p>;
}

function Horizon({ frequency }: { frequency: string }) {
  const { amount, unit } = horizon.value!;
  const shared = { class: 'narrow', disabled: savedModel.value !== undefined };
  const change = (part: Partial<Span>) => (choices.horizon.value = { amount, unit, ...part, frequency });
  const units = unitsFor(frequency).map((one) => [one, `${one === 'step' ? stepName(frequency) : one}s`] as const);
  return (
    <>
      <NumberField
        {...shared}
        label="How far ahead"
        required
        whole={[1, MOST_STEPS_AHEAD]}
        value={amount}
        onChange={(next) => change({ amount: next })}
        onEnter={forecastNow}
      />
      <Select {...shared} label="Unit" options={units} value={unit} onChange={(next) => change({ unit: next })} />
    </>
  );
}

/** Shown if the file lacks a future value of a column that is known in advance. */
function Drivers({ of }: { of: Selection }) {
  const lacking = drivers.value.filter((driver) => driver.lacking.length > 0);
  if (!lacking[0]) return null;
  const covered = lacking[0].lacking[0]!;
  const reach = covered > 0 ? `values for the first ${span(covered, of.frequency)} only` : 'no future values';
  return (
    <fieldset>
      <legend>Known in advance</legend>
      <div class="stack tight">
        <Hint>
          The file has {reach}. Say what to assume{covered > 0 && ' after that'}, and the forecast will follow it.
        </Hint>
        <FutureEditor
          of={of}
          names={lacking.map(({ name }) => name)}
          rules={['last', 'season', 'usual', 'percent', 'value', 'cells']}
          times={times.value!}
          start={(name) => lacking.find((driver) => driver.name === name)!}
          {...bound(choices.assumptions)}
        />
      </div>
    </fieldset>
  );
}

export function SetupCard({ reading, offerGpu }: { reading: Reading; offerGpu: boolean }) {
  const of = selection.value;
  if (!of) return null;
  const beside = (
    <>
      <Summary of={of} />
      <FileButton class="link" onFiles={openFiles}>
        Open a saved forecast or model
      </FileButton>
    </>
  );
  return (
    <Card step={2} title="Look ahead" class="setup" beside={beside}>
      <div class="inline">
        <Horizon frequency={of.frequency} />
        {canChooseHolidays.value && <HolidayFields />}
        <ZoneField of={reading} />
        <JobButton job={forecasting} start={forecastNow} class="primary go">
          Forecast
        </JobButton>
        <SecondOpinionChoice />
      </div>
      <SecondOpinionRemarks />
      <ZoneRemarks of={reading} />
      <HolidayRemarks />
      <Drivers of={of} />
      <JobStatus job={forecasting} failure="The forecast could not be made." />
      <div class="extras">
        {canChooseHolidays.value && (
          <Disclosure
            summary={
              choices.ownDays.value.length > 0
                ? `Add your own days (${choices.ownDays.value.length})`
                : 'Add your own days'
            }
          >
            <OwnDays />
          </Disclosure>
        )}
        <Disclosure summary="Advanced">
          <AdvancedSettings offerGpu={offerGpu} />
        </Disclosure>
      </div>
    </Card>
  );
}
