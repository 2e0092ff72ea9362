import { IoFault, RunError } from '../../model/errors.js';
import type { Lock } from '../platform.js';
import { changeOf, diskRefusal } from '../whole-disk.js';
import { isRunVolume, requireTestable } from './guards.js';
import type { Host } from './host.js';
import { type Disk, readDisks } from './inventory.js';
import { askStorage } from './powershell.js';

/**
 * A disk, kept from other runs. Windows gives a disk's number to the next drive as soon as it is free, so every change
 * here first looks at the disk again, and the script that makes the change compares its identity once more.
 */
export class Hold {
  private constructor(
    private readonly host: Host,
    private readonly known: Disk,
    private readonly lock: Lock,
  ) {}

  static async take(host: Host, known: Disk): Promise<Hold> {
    const lock = host.tryLock(known.number);
    if (!lock) throw diskRefusal(known.path, ['another run holds it']);
    const hold = new Hold(host, known, lock);
    try {
      await hold.#look((change) => diskRefusal(known.path, [`it ${change}`]));
      return hold;
    } catch (error) {
      lock.release();
      throw error;
    }
  }

  async #look(failure: (change: string) => Error): Promise<Disk> {
    const all = await readDisks(this.host);
    const now = all.find(({ number }) => number === this.known.number);
    if (!now) throw failure('has been removed');
    const change = changeOf(this.known, now);
    if (change) throw failure(change);
    requireTestable(now, all);
    return now;
  }

  /** The disk as it is now, if it is still the same drive and passes every guard. */
  check(): Promise<Disk> {
    return this.#look((change) => new IoFault(`${this.known.path} ${change}.`, { cause: 'device-vanished' }));
  }

  /** Removes the partition table. False when there was none. */
  async clean(): Promise<boolean> {
    const { table } = await this.check();
    if (table) await askStorage(this.host.run, { action: 'clean', disk: this.known.pin });
    return table !== undefined;
  }

  /** Replaces all that is on the disk with one partition, and gives its number. */
  async partition(sizeBytes: number): Promise<number> {
    await this.clean();
    const number = await askStorage(this.host.run, { action: 'partition', disk: this.known.pin, sizeBytes });
    if (typeof number === 'number') return number;
    throw new RunError(`Windows made no partition on ${this.known.path}. Look at it in Disk Management.`);
  }

  async format(partition: number, label: string): Promise<void> {
    await this.check();
    await askStorage(this.host.run, { action: 'format', disk: this.known.pin, partition, label });
  }

  /** Gives the partition a drive letter unless Windows has done so already, and returns that. */
  async mount(partition: number): Promise<string> {
    const point = async (): Promise<string | undefined> =>
      (await this.check()).partitions.find(({ number }) => number === partition)?.mounts[0];
    const existing = await point();
    if (existing) return existing;
    await askStorage(this.host.run, { action: 'mount', disk: this.known.pin, partition });
    const assigned = await point();
    if (assigned) return assigned;
    throw new RunError(
      `The new volume on ${this.known.path} got no drive letter. Free one, and resume the run.`,
    );
  }

  /** Takes the drive letters from what any run made on the disk. */
  async unmountRunVolumes(): Promise<void> {
    for (const { number: partition, mounts } of (await this.check()).partitions.filter(isRunVolume)) {
      for (const path of mounts)
        await askStorage(this.host.run, { action: 'unmount', disk: this.known.pin, partition, path });
    }
  }

  release(): void {
    this.lock.release();
  }
}
