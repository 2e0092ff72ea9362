import { accessSync, constants } from 'node:fs';
import { InputError } from '../../../model/errors.js';
import { describeFileError } from '../../../system/file-errors.js';
import type { Drive } from '../drive/drive.js';
import type { Host } from '../host.js';
import { unmountRunMounts } from '../layout/filesystem.js';
import type { Sysfs } from '../sysfs.js';
import { nodeOf, wholeDiskOf } from '../topology.js';
import { CLAIMED_REASON, Hold, isClaimed, patiently, refusal } from './hold.js';
import type { Writer } from './openers.js';
import { mountsOn, refusalsOf, writersOf } from './refusals.js';

/** The uses that may pass in a moment. */
export function reasonsBusy(sysfs: Sysfs, name: string, writers?: Writer[]): string[] {
  const reasons = writersOf(sysfs, name, writers);
  // A killed run's mount is a claim too, and one that the next run may clear.
  const mounted = mountsOn(sysfs, wholeDiskOf(sysfs, name)).length > 0;
  return reasons.length === 0 && !mounted && isClaimed(sysfs, name) ? [CLAIMED_REASON] : reasons;
}

/** The guards come first: a disk that fails one is never opened. */
export async function requireTestable(sysfs: Sysfs, name: string): Promise<void> {
  const reasons = refusalsOf(sysfs, name);
  if (reasons.length > 0) throw refusal(name, reasons);
  try {
    accessSync(sysfs.locate(nodeOf(name)), constants.R_OK | constants.W_OK);
  } catch (error) {
    throw new InputError(`${describeFileError('test', nodeOf(name), error)} A disk usually needs sudo.`);
  }
  let busy: string[] = [];
  if (!(await patiently(() => (busy = reasonsBusy(sysfs, name)).length === 0))) throw refusal(name, busy);
}

/** Passes the guards, locks the disk, clears what a killed run left on it, and claims it. */
export async function holdDisk(host: Host, drive: Drive): Promise<Hold> {
  await requireTestable(host.sysfs, drive.name);
  const hold = await Hold.take(host.sysfs, drive);
  try {
    const claimed = await patiently(async () => {
      await unmountRunMounts(host, wholeDiskOf(host.sysfs, drive.name));
      return hold.tryClaim() !== undefined;
    });
    if (!claimed) throw refusal(drive.name, [CLAIMED_REASON]);
    return hold;
  } catch (error) {
    hold.release();
    throw error;
  }
}
