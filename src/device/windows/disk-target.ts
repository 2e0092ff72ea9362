import { InputError } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { Device, DeviceOptions } from '../device.js';
import { type DiskLayout, rangeLayout, volumeLayout } from '../disk-layouts.js';
import { flushFile } from '../files/data-file.js';
import { withFaults } from '../io-faults.js';
import { eventualPath, isWithin } from '../paths.js';
import type { FileSupport } from '../platform.js';
import { headline, requireDiskOptions } from '../whole-disk.js';
import { describeContents } from './contents.js';
import { requireDisk, requireTestable } from './guards.js';
import { healthReaderOf } from './health.js';
import { Hold } from './hold.js';
import { type Host, requireAdministrator } from './host.js';
import { type Disk, readDisks } from './inventory.js';
import { ntfsMaker, requireNtfs } from './ntfs.js';
import { planPurge, purgeDisk } from './purge.js';

function rawLayout(host: Host, disk: Disk, options: DeviceOptions): DiskLayout<Hold> {
  const ranges = rangeLayout(host.fileOf(disk.number), disk, options);
  return {
    ...ranges,
    async layOut(hold, request) {
      // Windows refuses writes to the sectors of a volume, even one with no drive letter.
      if (await hold.clean()) ranges.forget();
      const { regions, contents } = await ranges.split(request);
      return { regions: regions.map((region) => ({ ...region, path: disk.path })), contents };
    },
    flush: () => flushFile(host.fileOf(disk.number)),
  };
}

/** A disk, which the run has to itself. */
export async function openDisk(
  host: Host,
  number: number,
  options: DeviceOptions,
  files: FileSupport,
): Promise<Device> {
  const all = await readDisks(host);
  const disk = requireDisk(number, all);
  const { path } = disk;
  requireTestable(disk, all);
  requireDiskOptions(path, disk, options);
  requireNtfs(options.filesystem);
  requireAdministrator(host, `test ${path}`);
  const detected = host.factsOf(number).rotational ? 'hdd' : 'ssd';
  const type = options.targetType === 'auto' ? detected : options.targetType;
  const layout = options.rawDisk
    ? rawLayout(host, disk, options)
    : volumeLayout(ntfsMaker(disk), disk, options, { files, filePerStream: type === 'ssd' });
  const { plan, warnings } = planPurge(host, disk, type, options);
  const places = [disk.image, ...disk.partitions.flatMap(({ volume, mounts }) => [volume, ...mounts])];
  let hold: Hold | undefined;

  function held(): Hold {
    if (!hold) throw new Error(`${path} is used before it is acquired`);
    return hold;
  }

  return {
    identity: {
      kind: 'disk',
      path,
      ...disk.label,
      uniqueId: disk.uniqueId,
      capacityBytes: disk.sizeBytes,
      sectorBytes: disk.logicalSectorBytes,
      type,
    },
    regionKind: options.rawDisk ? 'block' : 'file',
    wholeDrive: true,
    maxStreams: BOUNDS.streams,
    destroys: {
      name: `PHYSICALDRIVE${number}`,
      lines: [headline(path, disk, disk.image), ...describeContents(disk)],
    },
    purgePlan: plan,
    placement: { routes: [], missingReason: 'writes on Windows carry no placement to the drive. Use Linux' },
    backingDisks: [path],
    warnings,
    shareBytes: (request) => layout.shareBytes(request),
    endangers: (other) => places.some((own) => own && isWithin(own, eventualPath(other))),
    async acquire() {
      hold ??= await Hold.take(host, disk);
    },
    async purge(signal) {
      if (!plan) throw new InputError(`${path} cannot be purged in this run.`);
      layout.forget();
      return purgeDisk(host, held(), disk, plan, signal);
    },
    layOut: (request, signal) => withFaults(`prepare ${path}`, () => layout.layOut(held(), request, signal)),
    flush: () => withFaults(`flush ${path}`, () => layout.flush(held())),
    readHealth: healthReaderOf(number, disk.busType, options),
    async release() {
      const last = hold;
      hold = undefined;
      if (!last) return;
      layout.forget();
      // A letter that stays does not keep the next run out.
      await last.unmountRunVolumes().catch(() => undefined);
      last.release();
    },
  };
}
