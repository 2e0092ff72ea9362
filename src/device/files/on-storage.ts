import { InputError } from '../../model/errors.js';
import type { Device, DeviceOptions } from '../device.js';
import type { Storage } from '../platform.js';
import { refusesDirectIo } from './direct-io.js';

const SHARED_COUNTERS = "the drive is shared, so its counters include others' writes";

export function refuseDiskOptions(path: string, options: DeviceOptions): void {
  const flag = [
    options.rawDisk && '--raw-disk',
    options.filesystem && '--filesystem',
    options.purgeMethod && '--purge-method',
  ].find(Boolean);
  if (flag)
    throw new InputError(`${flag} is for a disk, and ${path} is not one. Leave it out, or name a disk.`);
}

/** What every target on a filesystem of the user's has in common. */
export function onStorage(
  storage: Storage,
  target: { kind: 'directory' | 'volume' | 'file'; path: string; capacityBytes: number },
  options: DeviceOptions,
): Pick<
  Device,
  | 'identity'
  | 'regionKind'
  | 'refusesDirectIo'
  | 'placement'
  | 'preferredCpus'
  | 'backingDisks'
  | 'purge'
  | 'readHealth'
> {
  return {
    identity: {
      ...target,
      ...storage.drive,
      uniqueId: `${target.kind}:${storage.volumeId}:${target.path}`,
      sectorBytes: storage.sectorBytes,
      type: options.targetType === 'auto' ? storage.type : options.targetType,
    },
    regionKind: 'file',
    refusesDirectIo: refusesDirectIo(target.path, target.kind !== 'file'),
    placement: {
      routes: [],
      missingReason: `writes to a ${target.kind} carry no placement to the drive. Test the whole disk with --raw-disk`,
    },
    preferredCpus: storage.preferredCpus,
    backingDisks: storage.backingDisks,
    async purge() {
      throw new InputError(`${target.path} is a ${target.kind}, and only a disk can be purged.`);
    },
    readHealth: storage.volume?.readHealth ?? (async () => ({ unavailable: SHARED_COUNTERS })),
  };
}
