import { DrivescoreError, messageOf } from '../../model/errors.js';
import { say } from './messages.js';

/** Says what went wrong and sets the exit status. A stack trace is shown only on request. */
export function reportError(error: unknown): void {
  const known = error instanceof DrivescoreError;
  const advice = 'This is a bug in drivescore: please report it, with the output of DRIVESCORE_DEBUG=1.';
  say(`drivescore: ${known ? error.message : `${messageOf(error)}\n${advice}`}`);
  if (process.env.DRIVESCORE_DEBUG) console.error(error);
  process.exitCode = known ? error.exitStatus : 1;
}
