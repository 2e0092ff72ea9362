// What `drivescore vdisk` does with an image. It never writes to a disk that is not one.
import { InputError } from '../../model/errors.js';
import { currentPlatform } from '../current-platform.js';
import type { Filesystem } from '../device.js';
import { eventualPath } from '../paths.js';
import type { VirtualDiskSupport } from '../platform.js';
import { expandImage, type ImageFile, readImage } from './image.js';

const support = async (): Promise<VirtualDiskSupport> => (await currentPlatform()).virtualDisks();

export async function requireOptIn(experimental: boolean): Promise<void> {
  (await currentPlatform()).requireOptIn?.(experimental);
}

/** `target` is the image, or the disk that it is attached as. The file is not read: Windows locks an attached one. */
async function locate(target: string): Promise<{ path: string; disks: string[] }> {
  if ((await currentPlatform()).namesDisk(target))
    return { path: await imageBehind(target), disks: [target] };
  // Where images cannot be attached, none is.
  const attachments = await (
    await support().catch(() => undefined)
  )?.attachments({ path: eventualPath(target) });
  return { path: target, disks: attachments ?? [] };
}

async function imageBehind(disk: string): Promise<string> {
  const path = await (await support()).imageOf(disk);
  if (path === undefined)
    throw new InputError(`${disk} is not an attached image, and vdisk touches nothing else.`);
  return path;
}

export async function describeImage(target: string): Promise<ImageFile & { attachedAs: string[] }> {
  const { path, disks } = await locate(target);
  return { ...readImage(path), attachedAs: disks };
}

export async function attachImage(
  path: string,
  options: { sectorBytes: number; readOnly: boolean },
): Promise<string> {
  const { path: file, disks } = await locate(path);
  if (disks.length > 0) throw new InputError(`${file} is attached already, as ${disks.join(' and ')}.`);
  const image = readImage(file);
  if (image.dataBytes % options.sectorBytes !== 0) {
    throw new InputError(
      `${path} is not whole ${options.sectorBytes}-byte sectors. Expand it to a multiple of that.`,
    );
  }
  return (await support()).attach(image, options);
}

export async function detachImage(target: string): Promise<string[]> {
  const { disks } = await locate(target);
  if (disks.length === 0) throw new InputError(`${target} is not attached.`);
  for (const disk of disks) await (await support()).detach(disk);
  return disks;
}

export async function growImage(target: string, newBytes: number): Promise<void> {
  const { path, disks } = await locate(target);
  if (disks.length > 0)
    throw new InputError(`${path} is attached as ${disks.join(' and ')}. Detach it first.`);
  expandImage(readImage(path), newBytes);
}

/** An image that is not attached is attached for the while, and then no volume's path is returned. */
async function whileAttached(
  target: string,
  action: (disks: VirtualDiskSupport, disk: string) => Promise<string[]>,
): Promise<string[]> {
  const [attached] = (await locate(target)).disks;
  const disks = await support();
  if (attached !== undefined) return action(disks, attached);
  const disk = await attachImage(target, { sectorBytes: 512, readOnly: false });
  try {
    await action(disks, disk);
    return [];
  } finally {
    await disks.detach(disk);
  }
}

function requireConsent(target: string, contents: string[], yes: boolean): void {
  if (contents.length === 0 || yes) return;
  throw new InputError(`${target} is not blank (${contents.join('; ')}). To destroy that, add --yes.`);
}

export function initializeImage(target: string, yes: boolean): Promise<string[]> {
  return whileAttached(target, async (disks, disk) => {
    requireConsent(target, await disks.contents(disk), yes);
    return [await disks.initialize(disk)];
  });
}

export function formatImage(
  target: string,
  options: { filesystem?: Filesystem; label?: string; yes: boolean },
): Promise<string[]> {
  return whileAttached(target, async (disks, disk) => {
    const used = (await disks.volumes(disk)).filter(({ holds }) => holds !== undefined);
    requireConsent(
      target,
      used.map(({ path, holds }) => `${path}: ${holds}`),
      options.yes,
    );
    return disks.format(disk, options);
  });
}
