import { InputError } from '../../model/errors.js';

const DISK = /^(?:[\\/]{2}[.?][\\/]PHYSICALDRIVE)?(\d{1,9})$/i;
/** `\\.\E:`, `\\.\COM1` and the like: a device, with no path beneath it. */
const DEVICE = /^[\\/]{2}[.?][\\/][^\\/]+$/;

export const diskPath = (number: number): string => `\\\\.\\PHYSICALDRIVE${number}`;

/** A bare number is a disk, as in StorScore. A directory of such a name is `.\2`. */
export function namesDisk(target: string): boolean {
  return DISK.test(target) || DEVICE.test(target);
}

export function diskNumberOf(target: string): number {
  const digits = DISK.exec(target)?.[1];
  if (digits !== undefined) return Number(digits);
  throw new InputError(
    `${target} is a device, but not a disk. Name a disk as 2 or ${diskPath(2)}, or a volume as E:.`,
  );
}

/** To Windows, `E:` is the current directory on E, wherever that is. As a target it means the volume. */
export function pathOf(target: string): string {
  return /^[a-z]:$/i.test(target) ? `${target}\\` : target;
}
