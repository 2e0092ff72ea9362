import { join } from 'node:path';
import { RunError } from '../../model/errors.js';
import { formatSeconds } from '../../model/units.js';
import type { Step } from '../../model/workload/steps.js';
import { realClock } from '../../system/clock.js';
import { spawnTethered, type Tethered, type TetheredExit } from '../../system/tethered.js';
import type { Equipment } from '../equipment.js';
import type { StatusTracker } from '../status.js';

export type CommandPlace = Pick<Equipment, 'device' | 'settings'> & { directory: string };

export interface RunningCommand extends Tethered {
  outputFile: string;
}

/** A recipe's command, which cannot outlive the run. Its output goes to a log beside the results. */
export function startCommand(command: string | string[], label: string, place: CommandPlace): RunningCommand {
  const outputFile = join(place.directory, `command-${label}.log`);
  const env = {
    DRIVESCORE_RESULTS: place.directory,
    DRIVESCORE_TARGET: place.device.identity.path ?? place.settings.target,
  };
  return { ...spawnTethered(command, { outputFile, env }), outputFile };
}

export function describeExit({ exitCode, signal, startError }: TetheredExit): string {
  if (startError !== undefined) return `could not start (${startError})`;
  return signal === undefined ? `ended with status ${exitCode}` : `was ended by ${signal}`;
}

export async function runExec(
  step: Extract<Step, { kind: 'exec' }>,
  label: string,
  context: CommandPlace & { status: StatusTracker; signal: AbortSignal },
): Promise<void> {
  const { description, command, timeoutSeconds = Infinity } = step;
  context.status.show('exec');
  const running = startCommand(command, label, context);
  let exit: TetheredExit | undefined;
  void running.exited.then((result) => (exit = result));
  try {
    // A command takes real time, whatever clock the drive runs on.
    const deadline = realClock.seconds() + timeoutSeconds;
    while (!exit && realClock.seconds() < deadline) await realClock.sleep(0.05, context.signal);
    if (exit?.exitCode === 0) return;
    const ending = exit ? describeExit(exit) : `did not end within ${formatSeconds(timeoutSeconds)}`;
    throw new RunError(`The command "${description}" ${ending}. Its output is in ${running.outputFile}.`);
  } finally {
    await running.stop();
  }
}
