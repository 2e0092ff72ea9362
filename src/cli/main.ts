import type { CommandModule } from 'yargs';
// One bundled file, with line wrapping by words. yargs 18 takes some 60 ms longer to start.
import yargs from 'yargs/yargs';
import { packageVersion } from '../system/package.js';
import { command as compare } from './compare/command.js';
import { command as diagnostics } from './diagnostics/command.js';
import { command as disks } from './disks/command.js';
import { command as doctor } from './doctor/command.js';
import { command as fleet } from './fleet/command.js';
import { command as health } from './health/command.js';
import { command as plan } from './plan/command.js';
import { command as recipes } from './recipes/command.js';
import { command as report } from './report/command.js';
import { command as resume } from './resume/command.js';
import { command as run } from './run/command.js';
import { translateStorScoreArguments } from './storscore-flags.js';
import { reportError } from './terminal/errors.js';
import { say } from './terminal/messages.js';
import { command as trace } from './trace/command.js';
import { type FailedParser, usageError } from './usage-error.js';
import { command as vdisk } from './vdisk/command.js';

/** In the order of the help text. */
const COMMANDS = [
  run,
  plan,
  resume,
  report,
  compare,
  recipes,
  disks,
  vdisk,
  trace,
  health,
  fleet,
  doctor,
  diagnostics,
] as CommandModule[];

// A closed pipe or a lost terminal must not end a run.
process.stdout.on('error', () => undefined);
process.stderr.on('error', () => undefined);

async function main(): Promise<void> {
  const { argv, notes } = translateStorScoreArguments(process.argv.slice(2));
  for (const note of notes) say(note);
  const parser = yargs(argv.length > 0 ? argv : ['--help']);
  let misuse: Promise<Error> | undefined;
  parser
    .scriptName('drivescore')
    .usage('$0 COMMAND\n\nQualify SSDs: purge, fill, reach steady state, measure, and score a cohort.')
    .locale('en')
    .parserConfiguration({ 'parse-positional-numbers': false, 'dot-notation': false })
    .command(COMMANDS)
    .completion('completion', 'Print a shell completion script for bash or zsh')
    .version(packageVersion())
    .alias('help', 'h')
    .wrap(Math.min(120, process.stdout.columns || 120))
    .strict()
    .recommendCommands()
    .demandCommand(1, 'Name a command')
    .fail((message, error) => {
      if (error && error.name !== 'YError') throw error;
      misuse = usageError(message, argv, parser as unknown as FailedParser);
      throw new Error(message);
    });
  try {
    await parser.parseAsync();
  } catch (error) {
    throw misuse ? await misuse : error;
  }
}

await main().catch(reportError);
