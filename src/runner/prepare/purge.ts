import { DrivescoreError, messageOf, RunError } from '../../model/errors.js';
import type { PurgeRecord } from '../../model/results/results.js';
import type { RunContext } from '../run-context.js';

/** A failed purge is never one test's fault to pass over: what follows would measure a drive in an unknown state. */
export async function purge({ device, status, signal }: RunContext): Promise<PurgeRecord> {
  status.show('purge', { detail: device.purgePlan!.method });
  try {
    return await device.purge(signal);
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof DrivescoreError)) throw error;
    throw new RunError(`The purge failed, so the run stops. ${messageOf(error)}`, { cause: error });
  }
}
