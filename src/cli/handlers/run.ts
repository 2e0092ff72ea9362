import { run } from '../../api/run.js';
import { InputError } from '../../model/errors.js';
import { attend } from '../attend.js';
import { runsOf } from '../targets.js';

export async function runCommand(argv: Record<string, unknown>): Promise<void> {
  const [options, ...others] = await runsOf(argv);
  if (!options || others.length > 0) throw new InputError('Give one target.');
  await attend((hooks) => run(options, hooks), argv.verbose === true, options.stopOnStep !== undefined);
}
