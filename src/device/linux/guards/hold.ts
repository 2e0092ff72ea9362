import { closeSync, constants, fstatSync, openSync, readlinkSync } from 'node:fs';
import { errorCodeOf, InputError, IoFault } from '../../../model/errors.js';
import { realClock } from '../../../system/clock.js';
import { describeFileError } from '../../../system/file-errors.js';
import { changeOf, diskRefusal } from '../../whole-disk.js';
import { type Drive, readDrive } from '../drive/drive.js';
import type { Host } from '../host.js';
import { tryFlock } from '../syscalls.js';
import type { Sysfs } from '../sysfs.js';
import { deviceNumber, nameOfNumber, nodeOf, sectorsAsBytes, wholeDiskOf } from '../topology.js';

const PATIENCE_SECONDS = 3;
const RETRY_SECONDS = 0.05;

export const CLAIMED_REASON = 'the kernel or another program has it open exclusively';

/** udev's probes, and the I/O of a process that was just killed, keep a disk busy for a moment. */
export async function patiently(attempt: () => boolean | Promise<boolean>): Promise<boolean> {
  const deadline = realClock.seconds() + PATIENCE_SECONDS;
  while (!(await attempt())) {
    if (realClock.seconds() > deadline) return false;
    await realClock.sleep(RETRY_SECONDS);
  }
  return true;
}

/** O_EXCL also finds users that sysfs does not show: ZFS, an iSCSI target, a mount in another container. */
function openExclusively(path: string, access: number): number | undefined {
  try {
    return openSync(path, access | constants.O_EXCL);
  } catch (error) {
    if (errorCodeOf(error) === 'EBUSY') return undefined;
    throw error;
  }
}

/** False also when this user may not open it to see. */
export function isClaimed(sysfs: Sysfs, name: string): boolean {
  try {
    const descriptor = openExclusively(sysfs.locate(nodeOf(name)), constants.O_RDONLY);
    if (descriptor !== undefined) closeSync(descriptor);
    return descriptor === undefined;
  } catch {
    return false;
  }
}

export function refusal(name: string, reasons: readonly string[]): InputError {
  return diskRefusal(nodeOf(name), reasons);
}

/**
 * A disk, held open for a whole run. While it is open the kernel gives neither its name nor its number to another
 * drive, even if it is pulled out.
 */
export class Hold {
  /** Opens the very device that is held, whatever happens in /dev. */
  readonly path: string;
  #exclusive?: number;
  #watchedAtSeconds = 0;

  private constructor(
    private readonly sysfs: Sysfs,
    readonly drive: Drive,
    private readonly descriptor: number,
    private readonly lock: number,
  ) {
    this.path = `/proc/${readlinkSync('/proc/self')}/fd/${descriptor}`;
  }

  static async take(sysfs: Sysfs, drive: Drive): Promise<Hold> {
    const opened: number[] = [];
    const open = (name: string): number => {
      try {
        opened.push(openSync(sysfs.locate(nodeOf(name)), 'r'));
      } catch (error) {
        throw new InputError(describeFileError('open', nodeOf(name), error));
      }
      return opened.at(-1) ?? -1;
    };
    try {
      const hold = new Hold(sysfs, drive, open(drive.name), open(wholeDiskOf(sysfs, drive.name)));
      if (!(await patiently(() => tryFlock(hold.lock)))) throw refusal(drive.name, ['another run holds it']);
      // An exclusive lock would stall udev's queue for the whole host. A shared one still keeps out other runs, which
      // ask for it exclusively as above, and keeps udev from reading the partition table again under us.
      tryFlock(hold.lock, 'shared');
      const change = hold.#change();
      if (change) throw refusal(drive.name, [`it ${change}`]);
      return hold;
    } catch (error) {
      opened.forEach((descriptor) => closeSync(descriptor));
      throw error;
    }
  }

  /** Goes by the open device's number, and not by its name. */
  #change(): string | undefined {
    const { rdev } = fstatSync(this.descriptor, { bigint: true });
    const name = nameOfNumber(this.sysfs, deviceNumber(rdev));
    if (name === undefined) return 'has been removed';
    if (name !== this.drive.name) return `is really ${name}`;
    if (this.sysfs.stat(nodeOf(name))?.rdev !== rdev) return 'no longer leads to the drive';
    return changeOf(this.drive, readDrive(this.sysfs, name));
  }

  /** Before each erase, partitioning, mkfs and test. */
  check(): void {
    const change = this.#change();
    if (!change) return;
    const { name, sizeBytes } = this.drive;
    const endBytes = sectorsAsBytes(this.sysfs, name, 'size');
    throw new IoFault(`${nodeOf(name)} ${change}. Check that the drive is still attached.`, {
      cause: 'device-vanished',
      offsetBytes: endBytes < sizeBytes ? endBytes : undefined,
    });
  }

  /**
   * For nvme-cli, which from 3.0 takes only a name in /dev. The name is checked before each command, and cannot pass to
   * another drive while this one is held.
   */
  byName(host: Host): { host: Host; path: string } {
    const run: Host['run'] = async (...command) => {
      this.check();
      return host.run(...command);
    };
    return { host: { ...host, run }, path: nodeOf(this.drive.name) };
  }

  /** `check`, at most once a second. The kernel lets a partition's I/O run past the end of a disk that has shrunk. */
  watch(): void {
    if (realClock.seconds() < this.#watchedAtSeconds + 1) return;
    this.#watchedAtSeconds = realClock.seconds();
    this.check();
  }

  /** Keeps out mounts, mkfs, LVM and the like, though not the engine's plain opens. Undefined when it is busy. */
  tryClaim(): number | undefined {
    return (this.#exclusive ??= openExclusively(this.path, constants.O_RDWR));
  }

  /** Checks the drive and claims it. The descriptor is open for writing. */
  async claim(): Promise<number> {
    this.check();
    await patiently(() => this.tryClaim() !== undefined);
    if (this.#exclusive === undefined) throw refusal(this.drive.name, [CLAIMED_REASON]);
    return this.#exclusive;
  }

  /** For mkfs and mount, which make their own claim. The lock stays. */
  unclaim(): void {
    if (this.#exclusive !== undefined) closeSync(this.#exclusive);
    this.#exclusive = undefined;
  }

  release(): void {
    this.unclaim();
    closeSync(this.descriptor);
    closeSync(this.lock);
  }
}
