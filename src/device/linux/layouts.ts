import { existsSync, fdatasync, statfsSync } from 'node:fs';
import { join } from 'node:path/posix';
import { promisify } from 'node:util';
import { GIB, MIB, roundDown } from '../../model/units.js';
import type { DeviceOptions, Layout, LayoutRequest } from '../device.js';
import { flushFile, sizeFile } from '../files/data-file.js';
import type { FileSupport } from '../platform.js';
import { narrowed, requireShare, SharedRange, shareOf } from '../shares.js';
import type { Drive } from './drive.js';
import {
  estimateFreeBytes,
  type LinuxFilesystem,
  makeFilesystem,
  mountPrivately,
  requireRoom,
  unmountRunMounts,
} from './filesystem.js';
import type { Hold } from './hold.js';
import type { Host } from './host.js';
import { largestPartitionBytes, makePartition, takesPartitions } from './partition.js';
import { nodeOf } from './topology.js';

/** How a disk is divided among the streams. */
export interface DiskLayout {
  shareBytes(request: LayoutRequest): number;
  layOut(hold: Hold, request: LayoutRequest, signal: AbortSignal): Promise<Layout>;
  flush(hold: Hold): Promise<void>;
  /** Whatever was laid out is about to be erased. */
  forget(): void;
}

export function rawLayout(drive: Drive, options: DeviceOptions): DiskLayout {
  const usableBytes = ({ percentUsed }: LayoutRequest): number =>
    narrowed(options.partitionBytes ?? drive.sizeBytes, percentUsed, options.activeRangePercent);
  let untouched: 'existing' | 'unwritten' = 'existing';
  let range: SharedRange | undefined;
  return {
    shareBytes: (request) => shareOf(usableBytes(request), request.streams),
    async layOut(hold, request) {
      await hold.claim();
      range ??= new SharedRange(
        { kind: 'block', path: nodeOf(drive.name), sectorBytes: drive.logicalSectorBytes },
        untouched,
      );
      return range.split(usableBytes(request), request.streams);
    },
    flush: async (hold) => promisify(fdatasync)(await hold.claim()),
    forget() {
      untouched = 'unwritten';
      range = undefined;
    },
  };
}

interface Volume {
  point: string;
  sizeBytes: number;
  usableBytes: number;
  paths: string[];
  shared?: SharedRange;
}

/** StorScore leaves 1 GiB free. A small rehearsal disk cannot spare that much. */
const lessReserve = (freeBytes: number): number =>
  Math.max(0, freeBytes - Math.min(GIB, MIB + freeBytes / 20));

export function filesystemLayout(
  host: Host,
  drive: Drive,
  options: DeviceOptions,
  how: { filesystem: LinuxFilesystem; files: FileSupport; filePerStream: boolean },
): DiskLayout {
  const { filesystem, files, filePerStream } = how;
  const partitioned = takesPartitions(host.sysfs, drive.name);
  const mostBytes = partitioned ? largestPartitionBytes(drive.sizeBytes) : drive.sizeBytes;
  const volumeBytes = (percentUsed: number): number =>
    roundDown(Math.min(mostBytes, narrowed(options.partitionBytes ?? drive.sizeBytes, percentUsed)), MIB);
  const usableOf = (freeBytes: number): number =>
    narrowed(lessReserve(freeBytes), options.activeRangePercent);
  const place = { kind: 'file', sectorBytes: drive.logicalSectorBytes } as const;
  requireRoom(filesystem, volumeBytes(100));
  let current: Volume | undefined;

  async function makeVolume(hold: Hold, sizeBytes: number, signal: AbortSignal): Promise<Volume> {
    requireRoom(filesystem, sizeBytes);
    await unmountRunMounts(host, drive.name);
    await hold.claim();
    const path = partitioned ? await makePartition(host, hold, sizeBytes, signal) : nodeOf(drive.name);
    hold.check();
    hold.unclaim();
    await makeFilesystem(host, path, filesystem, { label: 'drivescore', forTests: { sizeBytes }, signal });
    const point = await mountPrivately(host, path, filesystem);
    const { bavail, bsize } = statfsSync(point);
    return { point, sizeBytes, usableBytes: usableOf(bavail * bsize), paths: [] };
  }

  async function shareOneFile(volume: Volume, streams: number, signal: AbortSignal): Promise<Layout> {
    const path = join(volume.point, 'streams.data');
    await sizeFile(path, volume.usableBytes, files, signal);
    volume.paths = [path];
    volume.shared ??= new SharedRange({ ...place, path }, 'unwritten');
    return volume.shared.split(volume.usableBytes, streams);
  }

  async function makeFiles(volume: Volume, streams: number, signal: AbortSignal): Promise<Layout> {
    const lengthBytes = requireShare(volume.usableBytes, streams);
    const paths = Array.from({ length: streams }, (_, index) =>
      join(volume.point, `stream-${index + 1}.data`),
    );
    const kept = volume.paths.length === streams;
    if (!kept) for (const path of paths) await sizeFile(path, lengthBytes, files, signal);
    volume.paths = paths;
    return {
      regions: paths.map((path) => ({ ...place, path, offsetBytes: 0, lengthBytes })),
      contents: kept ? 'kept' : 'unwritten',
    };
  }

  return {
    shareBytes({ percentUsed, streams }) {
      requireRoom(filesystem, volumeBytes(percentUsed));
      return shareOf(usableOf(estimateFreeBytes(filesystem, volumeBytes(percentUsed))), streams);
    },
    async layOut(hold, { percentUsed, streams }, signal) {
      hold.check();
      const sizeBytes = volumeBytes(percentUsed);
      // Other files get a new filesystem, so that where they lie does not depend on the tests before.
      const reusable =
        current?.sizeBytes === sizeBytes &&
        (!filePerStream || current.paths.length === streams) &&
        // Once someone has unmounted it, a new file would land in /run, which is memory.
        current.paths.every((path) => existsSync(path));
      const previous = reusable ? current : undefined;
      current = undefined;
      const volume = previous ?? (await makeVolume(hold, sizeBytes, signal));
      const layout = await (filePerStream ? makeFiles : shareOneFile)(volume, streams, signal);
      current = volume;
      return layout;
    },
    async flush(hold) {
      hold.check();
      for (const path of current?.paths ?? []) await flushFile(path);
    },
    forget() {
      current = undefined;
    },
  };
}
