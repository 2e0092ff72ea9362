import { messageOf, RunError } from '../../../model/errors.js';
import type { PurgeMethod, PurgeRecord } from '../../../model/results/results.js';
import type { Warning } from '../../../model/results/warnings.js';
import { realClock } from '../../../system/clock.js';
import type { DeviceOptions } from '../../device.js';
import { noteUnpurgeable } from '../../whole-disk.js';
import type { Drive } from '../drive/drive.js';
import type { Hold } from '../guards/hold.js';
import type { Host } from '../host.js';
import { unmountRunMounts } from '../layout/filesystem.js';
import { forgetPartitions } from '../layout/partition.js';
import { slowIoctl } from '../syscalls.js';
import { nodeOf } from '../topology.js';
import { choosePurge } from './choose.js';

const BLKFLSBUF = 0x1261;

interface PlannedPurge {
  method: PurgeMethod;
  weakerBecause?: string;
}

export async function planPurge(
  host: Host,
  drive: Drive,
  type: 'ssd' | 'hdd',
  { purge, purgeMethod }: DeviceOptions,
): Promise<{ plan?: PlannedPurge; warnings: Warning[] }> {
  if (!purge) return { warnings: [] };
  const choice = await choosePurge(host, drive, nodeOf(drive.name), purgeMethod);
  if ('eraser' in choice)
    return { plan: { method: choice.eraser.method, weakerBecause: choice.weakerBecause }, warnings: [] };
  return { warnings: [noteUnpurgeable(nodeOf(drive.name), type, choice.impossible)] };
}

export async function purgeDisk(
  host: Host,
  hold: Hold,
  plan: PlannedPurge,
  signal: AbortSignal,
): Promise<PurgeRecord> {
  const { drive } = hold;
  signal.throwIfAborted();
  await unmountRunMounts(host, drive.name);
  const descriptor = await hold.claim();
  try {
    // Asked again each time: in a week, a namespace can be added or a drive frozen.
    const reached = drive.transport === 'nvme' ? hold.byName(host) : { host, path: hold.path };
    const choice = await choosePurge(reached.host, drive, reached.path, plan.method);
    if (!('eraser' in choice)) throw new RunError(choice.impossible);
    await forgetPartitions(host, hold);
    // Once so that no dirty page lands after the erase, and again so that no cached one outlives it.
    await slowIoctl(descriptor, BLKFLSBUF, null).catch(() => undefined);
    hold.check();
    signal.throwIfAborted();
    const startSeconds = realClock.seconds();
    await choice.eraser.erase(signal, descriptor);
    const seconds = realClock.seconds() - startSeconds;
    await slowIoctl(descriptor, BLKFLSBUF, null).catch(() => undefined);
    hold.check();
    return { ...plan, seconds };
  } catch (error) {
    if (error === signal.reason) throw error;
    // Not an IoFault: --keep-going must not go on to measure a drive in an unknown state.
    throw new RunError(`The purge of ${nodeOf(drive.name)} by ${plan.method} failed: ${messageOf(error)}`);
  }
}
