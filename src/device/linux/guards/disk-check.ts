import { accessSync, constants } from 'node:fs';
import { InputError } from '../../../model/errors.js';
import { realClock } from '../../../system/clock.js';
import { describeFileError } from '../../../system/file-errors.js';
import type { Drive } from '../drive/drive.js';
import type { Host } from '../host.js';
import { unmountRunMounts } from '../layout/filesystem.js';
import type { Sysfs } from '../sysfs.js';
import { blockDirectory, nodeOf, wholeDiskOf } from '../topology.js';
import { CLAIMED_REASON, Hold, isClaimed, patiently, refusal } from './hold.js';
import { mountsOn, refusalsOf, twinsOf, writersOf } from './refusals.js';
import type { Use } from './uses.js';

const GLANCE_SECONDS = 0.2;
const QUIET_SECONDS = 2;
const SECTORS_WRITTEN_FIELD = 6;

/** A claim on any partition shows as one on the whole disk. */
function hasClaim(sysfs: Sysfs, name: string): boolean {
  const disk = wholeDiskOf(sysfs, name);
  return [disk, ...twinsOf(sysfs, disk)].some((one) => isClaimed(sysfs, one));
}

/** Finds the writer that nothing names, such as one outside this container, as long as it is at work. */
async function isBeingWritten(sysfs: Sysfs, disk: string): Promise<boolean> {
  const written = (): string | undefined =>
    sysfs.text(`${blockDirectory(disk)}/stat`)?.split(/\s+/)[SECTORS_WRITTEN_FIELD];
  if (written() === undefined) return false;
  // After a first sign, which may be the last I/O of a program that has ended, only a longer silence will do.
  for (const seconds of [GLANCE_SECONDS, QUIET_SECONDS, QUIET_SECONDS]) {
    const before = written();
    await realClock.sleep(seconds);
    if (written() === before) return false;
  }
  return true;
}

/** The uses that may pass in a moment. */
export function reasonsBusy(sysfs: Sysfs, name: string, writers?: Use[]): string[] {
  const reasons = writersOf(sysfs, name, writers);
  // A killed run's mount is a claim too, and one that the next run may clear.
  const mounted = mountsOn(sysfs, wholeDiskOf(sysfs, name)).length > 0;
  return reasons.length === 0 && !mounted && hasClaim(sysfs, name) ? [CLAIMED_REASON] : reasons;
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
  const disk = wholeDiskOf(sysfs, name);
  if (mountsOn(sysfs, disk).length === 0 && (await isBeingWritten(sysfs, disk)))
    throw refusal(name, [`something is writing to ${nodeOf(disk)}`]);
}

/** Passes the guards, locks the disk, clears what a killed run left on it, and claims it. */
export async function holdDisk(host: Host, drive: Drive): Promise<Hold> {
  await requireTestable(host.sysfs, drive.name);
  const hold = await Hold.take(host.sysfs, drive);
  try {
    const claimed = await patiently(async () => {
      await unmountRunMounts(host, wholeDiskOf(host.sysfs, drive.name));
      return !hasClaim(host.sysfs, drive.name) && hold.tryClaim() !== undefined;
    });
    if (!claimed) throw refusal(drive.name, [CLAIMED_REASON]);
    return hold;
  } catch (error) {
    hold.release();
    throw error;
  }
}
