import { InputError, RunError } from '../../model/errors.js';
import type { VirtualDiskSupport } from '../platform.js';
import { diskRefusal } from '../whole-disk.js';
import { describeContents, partitionName, signatureOf } from './contents.js';
import { reasonsInUse, requireDisk } from './guards.js';
import { Hold } from './hold.js';
import { type Host, requireAdministrator } from './host.js';
import { type Disk, type Partition, readDisks } from './inventory.js';
import { diskNumberOf, diskPath } from './names.js';
import { ntfsMaker, requireLabel, requireNtfs } from './ntfs.js';
import { askStorage } from './powershell.js';

const dataPartitions = ({ partitions }: Disk): Partition[] => partitions.filter(({ role }) => !role);

/** Fixed VHD files, attached by Windows' own driver. */
export function imageSupport(host: Host): VirtualDiskSupport {
  const look = async (path: string): Promise<Disk> => requireDisk(diskNumberOf(path), await readDisks(host));

  /** The number may have gone to a real drive since the caller saw an image there. */
  function imageBehind({ path, image }: Disk): string {
    if (image === undefined) throw diskRefusal(path, ['it is not an attached image']);
    return image;
  }

  async function holding<T>(path: string, action: (hold: Hold, disk: Disk) => Promise<T>): Promise<T> {
    requireAdministrator(host, 'change an attached image');
    const disk = await look(path);
    imageBehind(disk);
    const hold = await Hold.take(host, disk);
    try {
      return await action(hold, disk);
    } finally {
      hold.release();
    }
  }

  return {
    attachments: async ({ path }) =>
      (await readDisks(host))
        .filter(({ image }) => image?.toLowerCase() === path.toLowerCase())
        .map((disk) => disk.path),
    imageOf: async (path) => (await look(path)).image,
    async attach({ path, format }, { sectorBytes, readOnly }) {
      if (format !== 'vhd' || !/\.vhd$/i.test(path))
        throw new InputError(`Windows cannot attach ${path}. Make an image whose name ends in .vhd.`);
      if (sectorBytes !== 512)
        throw new InputError('On Windows a VHD has 512-byte sectors. Leave --sector-size out.');
      requireAdministrator(host, 'attach an image');
      const number = await askStorage(host.run, { action: 'attach', path, readOnly });
      if (typeof number === 'number') return diskPath(number);
      throw new RunError(
        `Windows gave ${path} no disk number. "drivescore disks" shows whether it is attached.`,
      );
    },
    async detach(path) {
      requireAdministrator(host, 'detach an image');
      const all = await readDisks(host);
      const disk = requireDisk(diskNumberOf(path), all);
      const reasons = reasonsInUse(disk, all);
      const lock = reasons.length === 0 ? host.tryLock(disk.number) : undefined;
      if (!lock) throw diskRefusal(disk.path, reasons.length > 0 ? reasons : ['another run holds it']);
      try {
        await askStorage(host.run, { action: 'detach', path: imageBehind(disk) });
      } finally {
        lock.release();
      }
    },
    contents: async (path) => describeContents(await look(path)),
    initialize: (path) =>
      holding(path, async (hold, disk) => {
        const maker = ntfsMaker(disk);
        maker.requireRoom(maker.mostBytes);
        return partitionName(disk, await hold.partition(maker.mostBytes));
      }),
    async volumes(path) {
      const disk = await look(path);
      return dataPartitions(disk).map((partition) => ({
        path: partitionName(disk, partition.number),
        holds: signatureOf(partition),
      }));
    },
    format: (path, { filesystem, label = '' }) =>
      holding(path, async (hold, disk) => {
        requireNtfs(filesystem);
        requireLabel(label);
        const partitions = dataPartitions(disk);
        if (partitions.length === 0)
          throw new InputError('Windows formats only partitions. Run "drivescore vdisk init" first.');
        for (const { number } of partitions) await hold.format(number, label);
        return partitions.map(({ number }) => partitionName(disk, number));
      }),
  };
}
