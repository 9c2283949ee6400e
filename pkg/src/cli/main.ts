#!/usr/bin/env node
import { getSystemErrorMap } from 'node:util';
import { version } from '../../../package.json';
import { messageOf } from '../error.js';
import { checkTrainingFlags, COMMANDS } from './commands.js';
import { flagHelp, type Group, parseFlags } from './flags.js';
import { Reporter } from './reporter.js';
import { UsageError } from './values.js';

const OVERVIEW = `Usage: scoregrad COMMAND FILE… [FLAGS]

${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`).join('\n')}

FILE is a CSV or JSON file, a workbook, a zip or gzip file of one, or - for standard input.
show, score and compare take forecasts that --save-forecast wrote. Results go to standard output.
"scoregrad COMMAND --help" lists a command's flags, and "scoregrad --version" gives the version.

Example: scoregrad forecast data.csv --horizon 24 --seed 1 > forecast.csv
`;

function explain(error: unknown): string {
  const { errno = 0, path } = error as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno)?.[1];
  return cause && path ? `${path}: ${cause}` : messageOf(error);
}

/** Returns what belongs on standard output. */
async function run([name, ...args]: string[], reporter: Reporter): Promise<string> {
  if (name === '--help' || name === '-h' || name === 'help') return OVERVIEW;
  if (name === '--version') return `${version}\n`;
  const command = COMMANDS.get(name ?? '');
  if (!command)
    throw new UsageError(
      `${name ? `There is no command "${name}"` : 'Give a command'}. The choices are: ${[...COMMANDS.keys()].join(', ')}.`,
    );

  const groups: Group[] = [...command.flags, 'output'];
  const { files, given } = parseFlags(args, groups);
  const { help, quiet, format = 'csv' } = given.output as { help?: true; quiet?: true; format?: string };
  if (help)
    return `Usage: scoregrad ${name} ${command.files.join(' ')} [FLAGS]\nWhat it does: ${command.summary}.\n\n${flagHelp(groups)}`;
  if (format !== 'csv' && format !== 'json') throw new UsageError(`--format must be csv or json, not "${format}".`);
  if (files.length !== command.files.length) {
    const wanted = command.files.length === 1 ? 'one file to read' : `two files, ${command.files.join(' and ')}`;
    throw new UsageError(`Give ${wanted}, or - for standard input (got ${files.length}).`);
  }
  checkTrainingFlags(command, given);
  reporter.quiet = quiet ?? false;

  const output = await command.run({ files, given, reporter });
  return format === 'csv' ? output.csv() : `${JSON.stringify({ ...output.json(), notes: reporter.notes })}\n`;
}

const reporter = new Reporter();

function fail(error: unknown): void {
  const misused = error instanceof UsageError;
  reporter.line(`scoregrad: ${explain(error)}${misused ? '\nSee "scoregrad --help".' : ''}`);
  process.exitCode = misused ? 2 : 1;
}

// A reader such as `head` may leave early, which is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code === 'EPIPE' || fail(error));

run(process.argv.slice(2), reporter).then((output) => {
  reporter.clear();
  process.stdout.write(output);
}, fail);
