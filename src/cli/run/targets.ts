import type { TargetChoice } from '../../fleet/questions.js';
import { InputError } from '../../model/errors.js';
import type { RunOptions } from '../../runner/options.js';
import { givenFlags } from './flags.js';

export function targetChoice(target: unknown, disks: unknown): TargetChoice {
  if (target !== undefined && disks !== undefined)
    throw new InputError('--target and --disks both choose what to test. Give one.');
  if (target !== undefined) return { targets: [target].flat().map(String) };
  return disks === undefined ? {} : { disks: String(disks) };
}

/** The options of each run that a command line asks for: one for each `--target`, or disk that `--disks` matches. */
export async function runsOf(argv: Record<string, unknown>): Promise<RunOptions[]> {
  const { target, disks: filter, ...options } = givenFlags(argv);
  const { targets, disks } = targetChoice(target, filter);
  const chosen =
    disks === undefined ? targets : await (await import('../../device/select-disks.js')).selectDisks(disks);
  if (!chosen) {
    throw new InputError(
      'Say what to test: --target DIR for a scratch file, --target /dev/DISK for a whole drive, or --target sim: for a simulated one.',
    );
  }
  return chosen.map((each) => ({ ...options, recipe: argv.recipe, target: each }) as RunOptions);
}
