import { readdirSync } from 'node:fs';
import yargs, { type CommandModule } from 'yargs';
import { InputError } from '../model/errors.js';
import { packageVersion } from '../system/package.js';
import { reportError } from './errors.js';
import { say } from './messages.js';
import { translateStorScoreArguments } from './storscore-flags.js';

// A closed pipe or a lost terminal must not end a run.
process.stdout.on('error', () => undefined);
process.stderr.on('error', () => undefined);

async function main(): Promise<void> {
  const { argv, notes } = translateStorScoreArguments(process.argv.slice(2));
  for (const note of notes) say(note);
  const parser = yargs(argv.length > 0 ? argv : ['--help'])
    .scriptName('drivescore')
    .usage('$0 COMMAND\n\nQualify SSDs: purge, fill, reach steady state, measure, and score a cohort.')
    .locale('en')
    .parserConfiguration({ 'parse-positional-numbers': false, 'dot-notation': false });
  for (const name of readdirSync(new URL('commands', import.meta.url)).filter((file) =>
    file.endsWith('.js'),
  )) {
    parser.command(((await import(`./commands/${name}`)) as { command: CommandModule }).command);
  }
  await parser
    .completion('completion', 'Print a shell completion script for bash or zsh')
    .version(packageVersion())
    .alias('help', 'h')
    .wrap(Math.min(120, process.stdout.columns || 120))
    .strict()
    .recommendCommands()
    .demandCommand(1, 'Name a command')
    .fail((message, error) => {
      if (error && error.name !== 'YError') throw error;
      throw new InputError(`${message.replace(/([^.?])$/, '$1.')} See "drivescore --help".`);
    })
    .parseAsync();
}

await main().catch(reportError);
