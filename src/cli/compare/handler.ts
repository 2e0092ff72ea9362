import { EXIT_LIMIT_MISSED } from '../../model/errors.js';
import { checkInputs } from '../../report/arguments.js';
import { compare } from '../../report/compare.js';
import { all, type Flag, single, textOf } from '../report/handler.js';

export interface CompareArguments {
  before: string;
  after: string;
  tolerance: Flag;
  output: Flag;
}

export async function compareRuns({ before, after, tolerance, output }: CompareArguments): Promise<void> {
  checkInputs([before, after]);
  const options = { before, after, tolerance: single('tolerance', tolerance), outputs: all(output) };
  const { files, regressed, summary, problems } = await compare(options);
  process.stderr.write(textOf(problems));
  process.stdout.write([summary, textOf(files.map((path) => `Wrote ${path}`))].filter(Boolean).join('\n'));
  if (regressed) process.exitCode = EXIT_LIMIT_MISSED;
}
