import { InputError } from '../model/errors.js';
import { currentPlatform } from './current-platform.js';
import { parseDiskFilter } from './disk-filter.js';
import type { DiskSummary } from './platform.js';

export async function listDisks(filter = 'None'): Promise<DiskSummary[]> {
  const apply = parseDiskFilter(filter);
  return apply(await (await (await currentPlatform()).disks()).list());
}

/** The paths of the disks that match. One that may not be tested is not dropped: opening it says why. */
export async function selectDisks(filter: string): Promise<string[]> {
  const disks = await listDisks(filter);
  if (disks.length === 0)
    throw new InputError(`No disk matches "${filter}". "drivescore disks" lists them all.`);
  return disks.map((disk) => disk.path);
}
