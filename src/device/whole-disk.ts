// The rules and words about a whole disk that are the same on every system.
import { InputError } from '../model/errors.js';
import type { Warning } from '../model/results/warnings.js';
import { formatBytes } from '../model/units.js';
import type { DeviceOptions } from './device.js';

/** Starts the `uniqueId` of a drive that is known only by where it is plugged in. */
export const ANONYMOUS_PREFIX = 'slot:';

export interface KnownDrive {
  label: { model?: string; serial?: string; firmware?: string; namespaceId?: number };
  uniqueId: string;
  sizeBytes: number;
  logicalSectorBytes: number;
}

export function diskRefusal(path: string, reasons: readonly string[]): InputError {
  return new InputError(
    `Refusing to touch ${path}: ${reasons.join('; ')}. No option overrides this; "drivescore disks" shows which disks may be tested.`,
  );
}

/** What differs between the drive that was shown to the user and the one that has its name now. */
export function changeOf(known: KnownDrive, now: KnownDrive): string | undefined {
  if (now.uniqueId !== known.uniqueId) return 'is no longer the same drive';
  if (now.sizeBytes !== known.sizeBytes)
    return `has changed size from ${formatBytes(known.sizeBytes)} to ${formatBytes(now.sizeBytes)}`;
  if (now.logicalSectorBytes !== known.logicalSectorBytes)
    return `has changed sector size from ${known.logicalSectorBytes} to ${now.logicalSectorBytes}`;
  return undefined;
}

export function requireFindable(uniqueId: string): void {
  if (!uniqueId.startsWith(ANONYMOUS_PREFIX)) return;
  throw new InputError(
    "The run's drive has no serial number, so it cannot be told from another. Start a new run.",
  );
}

export function requireDiskOptions(path: string, { sizeBytes }: KnownDrive, options: DeviceOptions): void {
  if (options.rawDisk && options.filesystem) {
    throw new InputError('--raw-disk and --filesystem exclude each other. Leave one out.');
  }
  if (options.sizeBytes !== undefined) {
    throw new InputError(`--size is for a directory. To test a part of ${path}, use --active-range.`);
  }
  if ((options.partitionBytes ?? 0) > sizeBytes) {
    throw new InputError(
      `${path} holds ${formatBytes(sizeBytes)}, too little for a partition of ${formatBytes(options.partitionBytes ?? 0)}. Ask for less.`,
    );
  }
}

/** The first line of what a run destroys. */
export function headline(path: string, { label, sizeBytes }: KnownDrive, image: string | undefined): string {
  const facts = [
    label.model,
    image,
    label.serial && `serial ${label.serial}`,
    label.namespaceId && `namespace ${label.namespaceId}`,
    formatBytes(sizeBytes),
  ];
  return `Everything on ${path} (${facts.filter(Boolean).join(', ')})`;
}

/** What a hard disk held before does not change how it performs. What an SSD held does, so that is refused. */
export function noteUnpurgeable(path: string, type: 'ssd' | 'hdd', reason: string): Warning {
  const sentence = `${path} cannot be purged (${reason})`;
  if (type === 'hdd') return { kind: 'note', detail: sentence };
  throw new InputError(`${sentence}. To test it as it is, use --no-purge.`);
}
