#!/usr/bin/env node
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { getSystemErrorMap } from 'node:util';
import { readTable } from 'scoregrad-wasm';
import { version } from '../../../package.json';
import { messageOf } from '../error.js';
import { checkTrainingFlags, COMMANDS } from './commands.js';
import { flagHelp, type Group, parseFlags, UsageError } from './flags.js';
import { Reporter } from './reporter.js';

const OVERVIEW = `Usage: scoregrad COMMAND FILE [FLAGS]

${[...COMMANDS].map(([name, { summary }]) => `  ${name.padEnd(11)}${summary}`).join('\n')}

FILE is a CSV file or a workbook, or - for standard input. Results go to standard output.
"scoregrad COMMAND --help" lists a command's flags, and "scoregrad --version" gives the version.

Example: scoregrad forecast data.csv --horizon 24 --seed 1 > forecast.csv
`;

function explain(error: unknown): string {
  const { errno = 0, path } = error as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno)?.[1];
  return cause && path ? `${path}: ${cause}` : messageOf(error);
}

function readBytes(path: string): Promise<Uint8Array> {
  // Some failures, such as reading a folder, do not carry the path.
  return (path === '-' ? buffer(process.stdin) : readFile(path)).catch((error: Error) =>
    Promise.reject(Object.assign(error, { path })),
  );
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

  const groups: Group[] = [...command.flags, 'reading', 'output'];
  const { files, given } = parseFlags(args, groups);
  const { help, quiet, format = 'csv' } = given.output as { help?: true; quiet?: true; format?: string };
  if (help) return `Usage: scoregrad ${name} FILE [FLAGS]\nWhat it does: ${command.summary}.\n\n${flagHelp(groups)}`;
  if (format !== 'csv' && format !== 'json') throw new UsageError(`--format must be csv or json, not "${format}".`);
  const [file, surplus] = files;
  if (file === undefined || surplus !== undefined)
    throw new UsageError(`Give one file to read, or - for standard input (got ${files.length}).`);
  checkTrainingFlags(command, given);
  reporter.quiet = quiet ?? false;

  async function read(path: string, options: object) {
    const table = await readTable(await readBytes(path), options);
    reporter.tell(table.notes);
    return table;
  }
  const table = await read(file, given.reading);
  // A second file is taken to be written like the first, but to have columns of its own.
  const ownShape = {
    sheet: undefined,
    headerRow: undefined,
    layout: undefined,
    idColumns: undefined,
    valueColumns: undefined,
  };
  const readOther = (path: string) => read(path, { ...given.reading, ...ownShape, frequency: table.frequency });

  const output = await command.run({
    table,
    given,
    onProgress: reporter.progress,
    tell: reporter.tell,
    readBytes,
    readOther,
  });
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
