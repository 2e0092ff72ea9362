import { isDeepStrictEqual } from 'node:util';
import { InputError, RunError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { Device, DeviceOptions } from '../device.js';
import type { DiskLayout } from '../disk-layouts.js';
import { withFaults } from '../io-faults.js';
import { eventualPath, isWithin } from '../paths.js';
import type { FileSupport } from '../platform.js';
import { headline, requireDiskOptions } from '../whole-disk.js';
import { preferredCpus } from './cpus.js';
import { type Drive, readDrive } from './drive/drive.js';
import { healthReaderOf } from './drive/health.js';
import { probePlacement, restoreStreams } from './drive/placement.js';
import { explainSizeless, readSetup } from './drive/setup.js';
import { describeContents } from './guards/contents.js';
import { holdDisk, requireTestable } from './guards/disk-check.js';
import { type Hold, refusal } from './guards/hold.js';
import { MOUNT_ROOT } from './guards/refusals.js';
import { type Host, requireRoot, requireTools } from './host.js';
import { chooseFilesystem, unmountRunMounts } from './layout/filesystem.js';
import { filesystemLayout, rawLayout } from './layout/layouts.js';
import { PARTITION_TOOLS } from './layout/partition.js';
import { planPurge, purgeDisk } from './purge/purge.js';
import {
  backingFileOf,
  blockDirectory,
  disksBeneath,
  mapperPathOf,
  nodeOf,
  wholeDiskOf,
} from './topology.js';

function layoutOf(
  host: Host,
  drive: Drive,
  options: DeviceOptions,
  files: FileSupport,
  filePerStream: boolean,
): DiskLayout<Hold> {
  if (options.rawDisk) return rawLayout(drive, options);
  const filesystem = chooseFilesystem(options.filesystem, options.partitionBytes ?? drive.sizeBytes);
  requireRoot(`put a filesystem on ${nodeOf(drive.name)}`);
  requireTools([...PARTITION_TOOLS, `mkfs.${filesystem}`, 'mount', 'umount'], 'put a filesystem on a disk');
  return filesystemLayout(host, drive, options, { filesystem, files, filePerStream });
}

/** A disk, a partition or a logical volume, which the run has to itself. */
export async function openDisk(
  host: Host,
  name: string,
  options: DeviceOptions,
  files: FileSupport,
): Promise<Device> {
  const { sysfs } = host;
  const disk = wholeDiskOf(sysfs, name);
  // The kernel counts up at every plug-in, which tells apart even drives that have no serial.
  const plugIn = (): string | undefined => sysfs.text(`${blockDirectory(disk)}/diskseq`);
  const [firstPlugIn, drive] = [plugIn(), readDrive(sysfs, name)];
  const sizeless = await explainSizeless(host, drive);
  if (sizeless) throw refusal(name, [sizeless.reason]);
  await requireTestable(sysfs, name);
  requireDiskOptions(nodeOf(name), drive, options);
  const path = mapperPathOf(sysfs, name) ?? nodeOf(name);
  const image = backingFileOf(sysfs, disk);
  const backingDisks = disksBeneath(sysfs, name);
  const type = options.targetType === 'auto' ? (drive.rotational ? 'hdd' : 'ssd') : options.targetType;
  const placement = await probePlacement(host, drive, nodeOf(name), options.rawDisk);
  // A hard disk is filled once and that takes a day, so its streams share a file that can be split again.
  const layout = layoutOf(host, drive, options, files, type === 'ssd' || placement.routes.length > 0);
  const { plan, warnings } = await planPurge(host, drive, type, options);
  if (options.targetType === 'auto' && drive.rotational && drive.virtual) {
    const detail = `${path} calls itself rotational, as many virtual disks do, so it is tested as a hard disk. --target-type ssd purges and preconditions it for each test`;
    warnings.push({ kind: 'note', detail });
  }
  if (plan) requireTools(['partx'], 'purge a disk');
  let hold: Hold | undefined;

  function held(): Hold {
    if (!hold) throw new Error(`${path} is used before it is acquired`);
    return hold;
  }

  async function confirmPlacement(): Promise<void> {
    if (drive.transport !== 'nvme' || placement.routes.length === 0) return;
    const named = held().byName(host);
    const holds = async (): Promise<boolean> =>
      isDeepStrictEqual(await probePlacement(named.host, drive, named.path, true), placement);
    if (await holds()) return;
    if (placement.routes.some(({ mechanism }) => mechanism === 'nvme-streams'))
      await restoreStreams({ run: named.host.run, path: named.path, id: drive.label.namespaceId ?? 0 });
    if (!(await holds())) throw new RunError(`${path} no longer places writes as it did when the run began.`);
  }

  return {
    identity: {
      kind: 'disk',
      path,
      ...drive.label,
      ...(await readSetup(host, readDrive(sysfs, disk))),
      uniqueId: drive.uniqueId,
      capacityBytes: drive.sizeBytes,
      sectorBytes: drive.logicalSectorBytes,
      type,
    },
    regionKind: options.rawDisk ? 'block' : 'file',
    wholeDrive: true,
    maxStreams: BOUNDS.streams,
    destroys: {
      name: path.slice(path.lastIndexOf('/') + 1),
      lines: [headline(path, drive, image), ...(await describeContents(host, name))],
    },
    purgePlan: plan,
    placement,
    preferredCpus: preferredCpus(sysfs, backingDisks[0]),
    backingDisks,
    warnings,
    shareBytes: (request) => layout.shareBytes(request),
    endangers: (other) =>
      [nodeOf(name), image, MOUNT_ROOT].some((own) => own && isWithin(own, eventualPath(other))),
    async acquire() {
      if (hold) return;
      if (plugIn() !== firstPlugIn)
        throw refusal(name, ['it has been removed or replaced since it was shown']);
      hold = await holdDisk(host, drive);
    },
    async purge(signal) {
      if (!plan) throw new InputError(`${path} cannot be purged in this run.`);
      layout.forget();
      return purgeDisk(host, held(), plan, signal);
    },
    layOut: (request, signal) =>
      withFaults(`prepare ${path}`, async () => {
        try {
          const laidOut = await layout.layOut(held(), request, signal);
          await confirmPlacement();
          return laidOut;
        } catch (error) {
          // A tool's complaint about a drive that has gone would hide the cause.
          hold?.check();
          throw error;
        }
      }),
    watch: () => held().watch(),
    flush: () => withFaults(`flush ${path}`, () => layout.flush(held())),
    readHealth: healthReaderOf(sysfs, readDrive(sysfs, disk), options),
    async release() {
      const last = hold;
      hold = undefined;
      if (!last) return;
      layout.forget();
      // What cannot be unmounted now is cleared by the next run on this disk.
      await unmountRunMounts(host, disk).catch(() => undefined);
      last.release();
    },
  };
}
