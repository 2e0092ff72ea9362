import { InputError } from '../model/errors.js';
import type { RunOptions } from '../runner/options.js';
import { givenFlags } from './run-flags.js';

/** The options of each run that a command line asks for: one for each `--target`, or disk that `--disks` matches. */
export async function runsOf(argv: Record<string, unknown>): Promise<RunOptions[]> {
  const { target, disks, ...options } = givenFlags(argv);
  if (target !== undefined && disks !== undefined)
    throw new InputError('--target and --disks both choose what to test. Give one.');
  if (target === undefined && disks === undefined) {
    throw new InputError(
      'Say what to test: --target DIR for a scratch file, --target /dev/DISK for a whole drive, or --target sim: for a simulated one.',
    );
  }
  const targets =
    disks === undefined
      ? [target].flat()
      : await (await import('../device/select.js')).selectDisks(String(disks));
  return targets.map((each) => ({ ...options, recipe: argv.recipe, target: each }) as RunOptions);
}
