import { InputError } from '../../model/errors.js';
import type { VirtualDiskSupport } from '../platform.js';
import { nameOfTarget } from './disks.js';
import { readDrive } from './drive/drive.js';
import { describeContents, signatureOf } from './guards/contents.js';
import { holdDisk } from './guards/disk-check.js';
import { Hold, patiently, refusal } from './guards/hold.js';
import { reasonsInUse } from './guards/refusals.js';
import { type Host, requireRoot, requireTools } from './host.js';
import {
  chooseFilesystem,
  makeFilesystem,
  requireLabel,
  requireRoom,
  unmountRunMounts,
} from './layout/filesystem.js';
import {
  forgetPartitions,
  largestPartitionBytes,
  makePartition,
  PARTITION_TOOLS,
} from './layout/partition.js';
import { backingFileOf, loopsBackedBy, nodeOf, partitionsOf, sectorsAsBytes } from './topology.js';

/** Images, attached as loop devices. */
export function loopSupport(host: Host): VirtualDiskSupport {
  const { sysfs, run } = host;

  async function holding<T>(disk: string, action: (hold: Hold) => Promise<T>): Promise<T> {
    const hold = await holdDisk(host, readDrive(sysfs, nameOfTarget(sysfs, disk)));
    try {
      return await action(hold);
    } finally {
      hold.release();
    }
  }

  function volumesOf(name: string): string[] {
    const partitions = partitionsOf(sysfs, name);
    return partitions.length > 0 ? partitions : [name];
  }

  return {
    attachments: async ({ path }) => loopsBackedBy(sysfs, path).map(nodeOf),
    imageOf: async (disk) => backingFileOf(sysfs, nameOfTarget(sysfs, disk)),
    async attach({ path, dataBytes }, { sectorBytes, readOnly }) {
      requireRoot('attach an image');
      requireTools(['losetup', 'partx'], 'attach an image');
      // The size limit keeps a VHD's footer out of reach.
      const flags = [
        '--find',
        '--show',
        '--partscan',
        `--sizelimit=${dataBytes}`,
        `--sector-size=${sectorBytes}`,
      ];
      const disk = (
        await run('losetup', [...flags, ...(readOnly ? ['--read-only'] : []), path])
      ).stdout.trim();
      // Either may fail harmlessly: the image's filesystem may have no direct I/O, and the image no partitions.
      await run('losetup', ['--direct-io=on', disk], { allowFailure: true });
      await run('partx', ['--update', disk], { allowFailure: true });
      return disk;
    },
    async detach(disk) {
      requireRoot('detach an image');
      const name = nameOfTarget(sysfs, disk);
      const image = backingFileOf(sysfs, name);
      const reasons = reasonsInUse(sysfs, name);
      if (reasons.length > 0) throw refusal(name, reasons);
      const hold = await Hold.take(sysfs, readDrive(sysfs, name));
      try {
        await unmountRunMounts(host, name);
        await forgetPartitions(host, hold);
        // It takes effect when the hold lets go, so it cannot hit an image attached there meanwhile.
        await run('losetup', ['--detach', disk]);
      } finally {
        hold.release();
      }
      if (!(await patiently(() => backingFileOf(sysfs, name) !== image))) {
        throw new InputError(`A program has ${disk} open. It will be detached when that program closes it.`);
      }
    },
    contents: (disk) => describeContents(host, nameOfTarget(sysfs, disk)),
    initialize(disk) {
      requireTools(PARTITION_TOOLS, 'partition an image');
      return holding(disk, async (hold) => {
        const sizeBytes = largestPartitionBytes(hold.drive.sizeBytes);
        if (sizeBytes === 0) throw new InputError(`${disk} is too small for a partition. Expand the image.`);
        return makePartition(host, hold, sizeBytes);
      });
    },
    volumes: (disk) =>
      Promise.all(
        volumesOf(nameOfTarget(sysfs, disk)).map(async (name) => ({
          path: nodeOf(name),
          holds: await signatureOf(host, name),
        })),
      ),
    format: (disk, { filesystem: asked, label = '' }) =>
      holding(disk, async (hold) => {
        const filesystem = chooseFilesystem(asked, hold.drive.sizeBytes);
        const volumes = volumesOf(hold.drive.name);
        requireTools([`mkfs.${filesystem}`], 'format an image');
        requireLabel(filesystem, label);
        for (const name of volumes) requireRoom(filesystem, sectorsAsBytes(sysfs, name, 'size'));
        hold.unclaim();
        for (const name of volumes) await makeFilesystem(host, nodeOf(name), filesystem, { label });
        return volumes.map(nodeOf);
      }),
  };
}
