import { existsSync, statfsSync } from 'node:fs';
import { join } from 'node:path';
import { GIB, MIB, roundDown } from '../model/units.js';
import type { DeviceOptions, Layout, LayoutRequest } from './device.js';
import { flushFile, sizeFile } from './files/data-file.js';
import type { FileSupport } from './platform.js';
import { narrowed, requireShare, SharedRange, shareOf } from './shares.js';
import type { KnownDrive } from './whole-disk.js';

/** How a disk is divided among the streams. `Hold` is the system's way of keeping the disk for a run. */
export interface DiskLayout<Hold> {
  shareBytes(request: LayoutRequest): number;
  layOut(hold: Hold, request: LayoutRequest, signal: AbortSignal): Promise<Layout>;
  flush(hold: Hold): Promise<void>;
  /** Whatever was laid out is about to be erased. */
  forget(): void;
}

/** The streams get ranges of the device at `path`. */
export function rangeLayout(
  path: string,
  drive: KnownDrive,
  options: DeviceOptions,
): Pick<DiskLayout<unknown>, 'shareBytes' | 'forget'> & { split(request: LayoutRequest): Promise<Layout> } {
  const usableBytes = ({ percentUsed }: LayoutRequest): number =>
    narrowed(options.partitionBytes ?? drive.sizeBytes, percentUsed, options.activeRangePercent);
  const place = { kind: 'block', path, sectorBytes: drive.logicalSectorBytes } as const;
  let range = new SharedRange(place, 'existing');
  return {
    shareBytes: (request) => shareOf(usableBytes(request), request.streams),
    split: (request) => range.split(usableBytes(request), request.streams),
    forget() {
      range = new SharedRange(place, 'unwritten');
    },
  };
}

export interface VolumeMaker<Hold> {
  /** The largest volume that the disk can hold. */
  mostBytes: number;
  /** Throws an InputError when the filesystem needs more. */
  requireRoom(sizeBytes: number): void;
  /** On the low side, so that what fits in the plan fits in the run. */
  estimateFreeBytes(sizeBytes: number): number;
  /** Replaces all that is on the disk with an empty volume, and gives the directory where that is mounted. */
  make(hold: Hold, sizeBytes: number, signal: AbortSignal): Promise<string>;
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

/** The streams get files, or ranges of one file, on a filesystem made for the test. */
export function volumeLayout<Hold extends { check(): unknown }>(
  maker: VolumeMaker<Hold>,
  drive: KnownDrive,
  options: DeviceOptions,
  { files, filePerStream }: { files: FileSupport; filePerStream: boolean },
): DiskLayout<Hold> {
  function volumeBytes(percentUsed: number): number {
    const askedBytes = narrowed(options.partitionBytes ?? drive.sizeBytes, percentUsed);
    const sizeBytes = roundDown(Math.min(maker.mostBytes, askedBytes), MIB);
    maker.requireRoom(sizeBytes);
    return sizeBytes;
  }
  const usableOf = (freeBytes: number): number =>
    narrowed(lessReserve(freeBytes), options.activeRangePercent);
  const place = { kind: 'file', sectorBytes: drive.logicalSectorBytes } as const;
  volumeBytes(100);
  let current: Volume | undefined;

  async function makeVolume(hold: Hold, sizeBytes: number, signal: AbortSignal): Promise<Volume> {
    const point = await maker.make(hold, sizeBytes, signal);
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
    shareBytes: ({ percentUsed, streams }) =>
      shareOf(usableOf(maker.estimateFreeBytes(volumeBytes(percentUsed))), streams),
    async layOut(hold, { percentUsed, streams }, signal) {
      await hold.check();
      const sizeBytes = volumeBytes(percentUsed);
      // Other files get a new filesystem, so that where they lie does not depend on the tests before.
      const reusable =
        current?.sizeBytes === sizeBytes &&
        (!filePerStream || current.paths.length === streams) &&
        // Once someone has unmounted it, a new file would land on whatever has the mount point now.
        current.paths.every((path) => existsSync(path));
      const previous = reusable ? current : undefined;
      current = undefined;
      const volume = previous ?? (await makeVolume(hold, sizeBytes, signal));
      const layout = await (filePerStream ? makeFiles : shareOneFile)(volume, streams, signal);
      current = volume;
      return layout;
    },
    async flush(hold) {
      await hold.check();
      for (const path of current?.paths ?? []) await flushFile(path);
    },
    forget() {
      current = undefined;
    },
  };
}
