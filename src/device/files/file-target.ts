import { createHash } from 'node:crypto';
import { accessSync, type BigIntStats, constants, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { InputError, IoFault } from '../../model/errors.js';
import { formatBytes } from '../../model/units.js';
import { describeFileError } from '../../system/file-errors.js';
import type { Device, DeviceOptions, LayoutRequest } from '../device.js';
import { withFaults } from '../io-faults.js';
import type { FileSupport, Lock } from '../platform.js';
import { narrowed, SHARE_GRAIN_BYTES, SharedRange, shareOf } from '../shares.js';
import { flushFile } from './data-file.js';
import { onStorage } from './on-storage.js';

function isSameFile(path: string, known: BigIntStats): boolean {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return dev === known.dev && ino === known.ino;
  } catch {
    return false;
  }
}

function checkUsable(path: string, files: FileSupport): void {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
  } catch (error) {
    throw new InputError(describeFileError('test', path, error));
  }
  const use = files.systemUseOf(path);
  if (use) throw new InputError(`Refusing to test ${path}: ${use}.`);
}

/** A lock on Windows would keep the engine out of the file too, so a stand-in is locked there. */
function lockPathOf(path: string, { dev, ino }: BigIntStats): string {
  if (process.platform !== 'win32') return path;
  const name = createHash('sha256').update(`${dev}:${ino}`).digest('hex').slice(0, 16);
  const standIn = join(tmpdir(), `drivescore-${name}.lock`);
  if (!statSync(standIn, { throwIfNoEntry: false })) writeFileSync(standIn, '');
  return standIn;
}

/** A file of the user's, tested in place. It is never created, grown or removed. */
export function openFile(path: string, options: DeviceOptions, files: FileSupport): Device {
  checkUsable(path, files);
  const stats = statSync(path, { bigint: true });
  const fileBytes = Number(stats.size);
  const capacityBytes = options.partitionBytes ?? options.sizeBytes ?? fileBytes;
  if (fileBytes < Math.max(capacityBytes, SHARE_GRAIN_BYTES)) {
    throw new InputError(
      `${path} holds ${formatBytes(fileBytes)}, less than ${formatBytes(Math.max(capacityBytes, SHARE_GRAIN_BYTES))}, and a file target is never grown. Name a larger file, or a directory for scratch space.`,
    );
  }
  const storage = files.storageOf(path, options);
  const usableBytes = ({ percentUsed }: LayoutRequest): number =>
    narrowed(capacityBytes, percentUsed, options.activeRangePercent);
  let held: { lock: Lock; range: SharedRange } | undefined;

  return {
    ...onStorage(storage, { kind: 'file', path, capacityBytes }, options),
    wholeDrive: false,
    maxStreams: 1,
    destroys: { name: basename(path), lines: [`The contents of ${path} (${formatBytes(fileBytes)})`] },
    warnings: storage.warnings,
    shareBytes: (request) => shareOf(usableBytes(request), request.streams),
    endangers: (other) => isSameFile(other, stats),
    async acquire() {
      if (held) return;
      checkUsable(path, files);
      if (!isSameFile(path, stats))
        throw new InputError(`${path} has been replaced by another file. Start again.`);
      const untouched = files.isFullyWritten(path) ? 'existing' : 'unwritten';
      const lock = files.tryLock(lockPathOf(path, stats));
      if (!lock)
        throw new InputError(
          `Refusing to test ${path}: another run or program holds it. Wait for that to end.`,
        );
      held = {
        lock,
        range: new SharedRange({ kind: 'file', path, sectorBytes: storage.sectorBytes }, untouched),
      };
    },
    layOut: (request) =>
      withFaults(`use ${path}`, async () => {
        if (!held) throw new Error('layOut before acquire');
        if (request.streams > 1) {
          throw new InputError(
            `${path} is a file, which takes one stream. Name a directory or a disk for several.`,
          );
        }
        if (!isSameFile(path, stats) || statSync(path).size < capacityBytes) {
          throw new IoFault(`${path} has been removed, replaced or cut short.`, { cause: 'device-vanished' });
        }
        return held.range.split(usableBytes(request), 1);
      }),
    flush: () => withFaults(`flush ${path}`, () => flushFile(path)),
    async release() {
      held?.lock.release();
      held = undefined;
    },
  };
}
