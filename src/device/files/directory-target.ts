import { accessSync, constants, statfsSync, statSync } from 'node:fs';
import { InputError, IoFault } from '../../model/errors.js';
import { BOUNDS } from '../../model/input-bounds.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatBytes, GIB } from '../../model/units.js';
import { describeFileError } from '../../system/file-errors.js';
import type { Device, DeviceOptions, LayoutRequest } from '../device.js';
import { withFaults } from '../io-faults.js';
import { eventualPath, isWithin } from '../paths.js';
import type { FileSupport } from '../platform.js';
import { narrowed, requireShare, SharedRange, shareOf } from '../shares.js';
import { flushFile, sizeFile } from './data-file.js';
import { onStorage } from './on-storage.js';
import { claimScratch, type ScratchClaim, surveyScratch } from './scratch-claim.js';

const DEFAULT_SIZE_BYTES = GIB;
const VOLUME_RESERVE_BYTES = GIB;

function scratchBytes(path: string, askedBytes: number | undefined, freeBytes: number): number {
  const sizeBytes = askedBytes ?? freeBytes - VOLUME_RESERVE_BYTES;
  if (askedBytes === undefined && narrowed(sizeBytes) <= 0) {
    throw new InputError(
      `${path} has ${formatBytes(freeBytes)} free, and 1 GiB of a volume is left alone. Say how much to use with --size.`,
    );
  }
  requireShare(sizeBytes, 1);
  return narrowed(sizeBytes);
}

/** Scratch space: one file in the directory, which the streams share and the run removes. */
export function openDirectory(path: string, options: DeviceOptions, files: FileSupport): Device {
  const cannotWrite = (error: unknown): InputError =>
    new InputError(describeFileError('write scratch files in', path, error));
  try {
    accessSync(path, constants.R_OK | constants.W_OK | constants.X_OK);
  } catch (error) {
    throw cannotWrite(error);
  }
  const storage = files.storageOf(path, options);
  const { leftoverBytes, liveRuns } = surveyScratch(path, files);
  const { blocks, bavail, bsize } = statfsSync(path);
  // ramfs and some FUSE filesystems count no blocks at all.
  const freeBytes = blocks === 0 && !storage.volume ? Infinity : bavail * bsize + leftoverBytes;
  const askedBytes =
    options.partitionBytes ?? options.sizeBytes ?? (storage.volume ? undefined : DEFAULT_SIZE_BYTES);
  const capacityBytes = scratchBytes(path, askedBytes, freeBytes);
  const usableBytes = ({ percentUsed }: Pick<LayoutRequest, 'percentUsed'>): number =>
    narrowed(capacityBytes, percentUsed, options.activeRangePercent);
  if (usableBytes({ percentUsed: 100 }) > freeBytes) {
    throw new InputError(
      `${path} has ${formatBytes(freeBytes)} free, and the scratch file needs ${formatBytes(usableBytes({ percentUsed: 100 }))}. Free some space, or lower --size.`,
    );
  }
  const takesVolume = storage.volume !== undefined && capacityBytes >= freeBytes - 2 * VOLUME_RESERVE_BYTES;
  const crowded: Warning = { kind: 'note', detail: `another run is using ${path}, and each slows the other` };
  const filesystem = statSync(path).dev;
  const emptyRange = (dataPath: string): SharedRange =>
    new SharedRange({ kind: 'file', path: dataPath, sectorBytes: storage.sectorBytes }, 'unwritten');
  let held: { claim: ScratchClaim; range: SharedRange; sizeBytes: number } | undefined;

  return {
    ...onStorage(storage, { kind: storage.volume ? 'volume' : 'directory', path, capacityBytes }, options),
    wholeDrive: takesVolume && storage.volume?.fillsDrive === true && capacityBytes > freeBytes / 2,
    maxStreams: BOUNDS.streams,
    warnings: [...storage.warnings, ...(liveRuns > 0 ? [crowded] : [])],
    shareBytes: (request) => shareOf(usableBytes(request), request.streams),
    endangers: (other) => takesVolume && isWithin(path, eventualPath(other)),
    async acquire() {
      if (held) return;
      try {
        const claim = claimScratch(path, files);
        held = { claim, range: emptyRange(claim.dataPath), sizeBytes: 0 };
      } catch (error) {
        throw cannotWrite(error);
      }
    },
    layOut: (request, signal) =>
      withFaults(`make ${formatBytes(usableBytes(request))} of scratch space in ${path}`, async () => {
        if (!held) throw new Error('layOut before acquire');
        // Once its volume is unmounted, the path leads to whatever drive holds the mount point.
        if (statSync(path).dev !== filesystem)
          throw new IoFault(`The filesystem of ${path} is no longer mounted there.`, {
            cause: 'device-vanished',
          });
        const { dataPath } = held.claim;
        // A file that was removed or cut short is made again, and nothing in it counts as written.
        if (statSync(dataPath, { throwIfNoEntry: false })?.size !== held.sizeBytes)
          held.range = emptyRange(dataPath);
        await sizeFile(dataPath, usableBytes(request), files, signal);
        held.sizeBytes = usableBytes(request);
        return held.range.split(usableBytes(request), request.streams);
      }),
    async flush() {
      const dataPath = held?.sizeBytes ? held.claim.dataPath : undefined;
      if (dataPath) await withFaults(`flush ${dataPath}`, () => flushFile(dataPath));
    },
    async release() {
      const claim = held?.claim;
      held = undefined;
      try {
        claim?.remove();
      } catch {
        // The filesystem has gone or turned read-only. The next run there clears what is left.
      }
    },
  };
}
