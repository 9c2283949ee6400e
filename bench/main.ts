import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { configure } from 'scoregrad-wasm';
import { ablation } from './ablation.js';
import { accuracy, ACCURACY_USAGE } from './accuracy/index.js';
import { encoders, samplers } from './comparisons.js';
import { flatMemory, large, scaling, sizes } from './footprint.js';
import { planning } from './planning.js';
import { pretrained } from './pretrained.js';
import { againstMstl, againstPapaParse, againstProphet } from './speed.js';
import { stages } from './stages.js';
import { loadTask, type Task } from './task.js';
import { bothDevices, dispatches } from './webgpu.js';

const USAGE = `usage: scripts/bench [--only SECTION,…] [--rounds N] [--periods N,…] [FILE:HORIZON[:HELD_BACK_ROWS] …]

Measures the package as last built by scripts/build. Files are CSV, gzipped or not.

Sections for each file:
  mstl            training and one forecast, over augurs' MSTL with --periods (default 24,168)
  prophet         the same, over augurs' Prophet
  stages          where the time of training and one forecast goes
  dispatches      WebGPU dispatches and readbacks, in Chromium
  ablation        scores on the held-back rows, with parts of the second stage off

Sections on made-up data:
  flat            memory over 20 fits and 200 forecasts
  sizes           the gzipped modules
  scaling         ten times the rows, series, horizon or paths
  large           2,000 series × 800 rows
  planning        groups, rows, overrides, scores and saving, on 2,000 series × 30 steps × 100 paths
  csv             reading 50 MB, over Papa Parse

Long sections for each file, which run only when --only names them:
  webgpu          the scaled CRPS of a whole fit and forecast on WebGPU, over the CPU's
  encoders        scores on the held-back rows with each encoder
  samplers        the same under each sampler and several step counts
  samplers-paper  the same for the paper preset

Another, which needs no file:
  pretrained      Chronos-2 beside its publishers' PyTorch code: agreement, speed and memory. It installs that
                  code and fetches 478 MB, unless CHRONOS_PYTHON and --weights FOLDER name your own.

--rounds repeats each timed ratio and prints the median (default 1).

${ACCURACY_USAGE}`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    rounds: { type: 'string', default: '1' },
    periods: { type: 'string', default: '24,168' },
    suite: { type: 'string' },
    tasks: { type: 'string' },
    seed: { type: 'string', default: '1' },
    pretrained: { type: 'boolean' },
    weights: { type: 'string' },
    help: { type: 'boolean' },
  },
});
if (values.suite !== undefined && !values.help) {
  configure({ weights: values.weights });
  await accuracy(values.suite, values.tasks?.split(','), Number(values.seed), values.pretrained).catch(
    (error: Error) => {
      console.error(`failed: ${error.message}`);
      process.exitCode = 1;
    },
  );
  process.exit();
}

const rounds = Number(values.rounds);
const periods = values.periods.split(',').map(Number);
const tasks: Task[] = [];

const eachFile = (section: (task: Task) => Promise<void>) => async () => {
  if (positionals.length === 0) throw new Error('this section needs a file');
  if (tasks.length === 0) for (const argument of positionals) tasks.push(await loadTask(argument));
  for (const task of tasks) await section(task);
};

// `flat` is first, because memory that other sections free would hide a leak.
const usualSections: Record<string, () => unknown> = {
  flat: flatMemory,
  sizes,
  scaling,
  large,
  planning: () => planning(rounds),
  mstl: eachFile((task) => againstMstl(task, rounds, periods)),
  prophet: eachFile((task) => againstProphet(task, rounds)),
  stages: eachFile(stages),
  dispatches: eachFile(dispatches),
  ablation: eachFile(ablation),
  csv: () => againstPapaParse(rounds),
};
const longSections = {
  webgpu: eachFile((task) => bothDevices(task, periods[0]!)),
  pretrained: () => pretrained(rounds, values.weights),
  encoders: eachFile(encoders),
  samplers: eachFile((task) => samplers(task, 'default')),
  'samplers-paper': eachFile((task) => samplers(task, 'paper')),
};
const sections = { ...usualSections, ...longSections };

const chosen = values.only?.split(',') ?? Object.keys(usualSections);
const understood = chosen.every((name) => Object.hasOwn(sections, name)) && Number.isInteger(rounds) && rounds > 0;
if (values.help || !understood || (!values.only && positionals.length === 0)) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 2);
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, Node ${process.version}`);
for (const [name, section] of Object.entries(sections).filter(([key]) => chosen.includes(key))) {
  console.log(`\n## ${name}`);
  try {
    await section();
  } catch (error) {
    console.log(`failed: ${String(error)}`);
    process.exitCode = 1;
  }
}
