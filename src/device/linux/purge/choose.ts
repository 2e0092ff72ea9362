import { InputError, messageOf } from '../../../model/errors.js';
import type { PurgeMethod } from '../../../model/results/results.js';
import { realClock } from '../../../system/clock.js';
import type { Drive } from '../drive/drive.js';
import type { Host } from '../host.js';
import type { Sysfs } from '../sysfs.js';
import { blockDirectory, nodeOf, partitionNumber } from '../topology.js';
import { ataErasers } from './ata.js';
import { discardErasers } from './discard.js';
import type { Eraser } from './eraser.js';
import { nvmeErasers } from './nvme.js';

type PurgeChoice = { eraser: Eraser; weakerBecause?: string } | { impossible: string };

/** Many USB bridges time out or drop the link during a security erase, which leaves the drive locked. */
const isOverUsb = (sysfs: Sysfs, { name }: Drive): boolean =>
  /\/usb\d/.test(sysfs.resolve(blockDirectory(name)) ?? '');

/** The commands that make the drive erase itself, strongest first. */
async function ownErasers({ sysfs, run }: Host, drive: Drive, path: string): Promise<Eraser[]> {
  const { serial, namespaceId } = drive.label;
  if (drive.transport === 'nvme' && namespaceId !== undefined) {
    return nvmeErasers({ run, path, id: namespaceId }, serial, realClock);
  }
  return drive.transport === 'ata' && !isOverUsb(sysfs, drive) ? ataErasers(run, path, serial) : [];
}

/** A drive may take a discard as a mere hint. A loop device or a logical volume has nothing stronger to miss. */
function whyOnlyDiscard({ sysfs }: Host, drive: Drive): string | undefined {
  if (drive.transport === 'other') return undefined;
  if (partitionNumber(sysfs, drive.name) !== undefined) return 'a partition can only be discarded';
  if (isOverUsb(sysfs, drive)) return 'over USB, a drive is only discarded';
  return 'the drive has no NVMe or ATA erase command, so it is discarded';
}

async function erasersOf(host: Host, drive: Drive, path: string, asked?: PurgeMethod): Promise<Eraser[]> {
  const discards = discardErasers(host.sysfs, drive);
  // The drive's own commands know nothing of partitions.
  if (asked === 'discard' || partitionNumber(host.sysfs, drive.name) !== undefined) return discards;
  try {
    return [...(await ownErasers(host, drive, path)), ...discards];
  } catch (error) {
    const ways = discards.length > 0 ? '--purge-method discard or --no-purge' : '--no-purge';
    throw new InputError(
      `Cannot ask ${nodeOf(drive.name)} how it can be erased: ${messageOf(error).replace(/\.?$/, '.')} Otherwise use ${ways}.`,
    );
  }
}

const describeObstacles = (erasers: Eraser[]): string =>
  erasers.map(({ method, obstacle }) => `${method}: ${obstacle}`).join('; ');

/** The method that was asked for, or else the strongest that is safe. It only asks the drive, at `path`. */
export async function choosePurge(
  host: Host,
  drive: Drive,
  path: string,
  asked?: PurgeMethod,
): Promise<PurgeChoice> {
  const erasers = await erasersOf(host, drive, path, asked);
  const usable = erasers.filter(({ obstacle }) => obstacle === undefined);
  if (asked !== undefined) {
    const eraser = erasers.find(({ method }) => method === asked);
    if (eraser && usable.includes(eraser)) return { eraser };
    const instead = usable.length > 0 ? ` It can use ${usable.map(({ method }) => method).join(', ')}.` : '';
    throw new InputError(
      `Refusing to purge ${nodeOf(drive.name)} by ${asked}: ${eraser?.obstacle ?? 'it does not have that method'}.${instead}`,
    );
  }
  const [eraser] = usable;
  if (eraser === undefined) {
    return { impossible: describeObstacles(erasers) || 'it has no erase command, and takes no discard' };
  }
  const passedOver = describeObstacles(erasers.slice(0, erasers.indexOf(eraser)));
  return {
    eraser,
    weakerBecause: passedOver || (eraser.method === 'discard' ? whyOnlyDiscard(host, drive) : undefined),
  };
}
