import { realpathSync, type Stats, statSync } from 'node:fs';
import { InputError } from '../model/errors.js';
import type { DeviceIdentity } from '../model/results/results.js';
import { describeFileError } from '../system/file-errors.js';
import { currentPlatform } from './current-platform.js';
import type { Device, DeviceOptions } from './device.js';
import { openDirectory } from './files/directory-target.js';
import { openFile } from './files/file-target.js';
import { refuseDiskOptions } from './files/on-storage.js';

function look(target: string): { path: string; stats: Stats } {
  try {
    const path = realpathSync.native(target);
    return { path, stats: statSync(path) };
  } catch (error) {
    throw new InputError(describeFileError('test', target, error));
  }
}

/** A directory, a volume's mount point, a file or a disk. It only looks; a target that may not be tested is refused. */
export async function openDevice(target: string, options: DeviceOptions): Promise<Device> {
  if (target === '') throw new InputError('The target is empty. Name a directory, a file or a disk.');
  const platform = await currentPlatform();
  if (platform.namesDisk(target)) return (await platform.disks()).open(target, options);
  const { path, stats } = look(platform.pathOf?.(target) ?? target);
  if (!stats.isDirectory() && !stats.isFile()) {
    const hint = /^\/dev\/(nvme|ng)\d/.test(path) ? 'a namespace, such as /dev/nvme0n1' : 'one of those';
    throw new InputError(`${target} is not a directory, a file or a disk. Name ${hint}.`);
  }
  refuseDiskOptions(target, options);
  const device = (stats.isDirectory() ? openDirectory : openFile)(path, options, platform.files);
  const setup = await platform.files.storageOf(path, options).readSetup?.();
  return { ...device, identity: { ...device.identity, ...setup } };
}

async function findDisk({ uniqueId = '', path, model, serial }: DeviceIdentity): Promise<string> {
  const [found, ...others] = await (await (await currentPlatform()).disks()).find(uniqueId);
  const drive = [model, serial && `serial ${serial}`, `then ${path}`].filter(Boolean).join(', ');
  if (found === undefined) {
    throw new InputError(`The run's drive (${drive}) is not attached. Attach it; no other drive will do.`);
  }
  if (others.length > 0) {
    throw new InputError(
      `${[found, ...others].join(' and ')} all claim to be the run's drive (${drive}). Detach all but the right one.`,
    );
  }
  return found;
}

/** The target of an earlier run, under whatever name it has now. */
export async function findDeviceAgain(identity: DeviceIdentity, options: DeviceOptions): Promise<Device> {
  const { kind, path, uniqueId, capacityBytes } = identity;
  if (uniqueId === undefined || path === undefined) {
    throw new InputError('The run does not record which target it tested. Start a new run.');
  }
  // Free space drifts, and the remaining tests must cover as much as the finished ones did.
  const device =
    kind === 'disk'
      ? await openDevice(await findDisk(identity), options)
      : await openDevice(path, kind === 'volume' ? { ...options, sizeBytes: capacityBytes } : options);
  const now = device.identity;
  if (now.uniqueId !== uniqueId) {
    throw new InputError(`${path} is not on the drive that the run tested. Mount that drive there again.`);
  }
  for (const [key, name] of [
    ['capacityBytes', 'size'],
    ['sectorBytes', 'sector size'],
  ] as const) {
    if (now[key] !== identity[key]) {
      throw new InputError(
        `The ${name} of ${now.path} was ${identity[key]} bytes and is now ${now[key]}, so its results would not compare. Start a new run.`,
      );
    }
  }
  return device;
}
