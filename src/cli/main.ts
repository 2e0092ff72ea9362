import { readdirSync } from 'node:fs';
import yargs, { type CommandModule } from 'yargs';
import { DrivescoreError, InputError } from '../model/errors.js';
import { packageVersion } from '../system/package.js';

const parser = yargs(process.argv.slice(2))
  .scriptName('drivescore')
  .version(packageVersion())
  .strict()
  .demandCommand(1);
for (const name of readdirSync(new URL('commands', import.meta.url)).filter((file) => file.endsWith('.js'))) {
  parser.command(((await import(`./commands/${name}`)) as { command: CommandModule }).command);
}
try {
  await parser
    .fail((message, error) => {
      throw error ?? new InputError(message);
    })
    .parseAsync();
} catch (error) {
  if (!(error instanceof DrivescoreError)) throw error;
  process.stderr.write(`drivescore: ${error.message}\n`);
  process.exitCode = error.exitStatus;
}
