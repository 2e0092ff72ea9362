import { InputError, messageOf, RunError } from '../../model/errors.js';
import type { PurgeRecord } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import { realClock } from '../../system/clock.js';
import type { DeviceOptions, PurgePlan } from '../device.js';
import { noteUnpurgeable } from '../whole-disk.js';
import type { Hold } from './hold.js';
import type { Host } from './host.js';
import type { Disk } from './inventory.js';

// Windows' own erase request does not say how far it reaches, and on an NVMe drive that can be every namespace.
const ONLY_DISCARD = "a drive's own erase commands are not used on Windows";

export function planPurge(
  host: Host,
  { path, number }: Disk,
  type: 'ssd' | 'hdd',
  { purge, purgeMethod }: DeviceOptions,
): { plan?: PurgePlan; warnings: Warning[] } {
  if (!purge) return { warnings: [] };
  const { trims } = host.factsOf(number);
  if (purgeMethod !== undefined && (purgeMethod !== 'discard' || !trims)) {
    const reason = purgeMethod === 'discard' ? 'it takes no discard' : ONLY_DISCARD;
    throw new InputError(
      `Refusing to purge ${path} by ${purgeMethod}: ${reason}.${trims ? ' It can use discard.' : ''}`,
    );
  }
  if (!trims) return { warnings: [noteUnpurgeable(path, type, `it takes no discard, and ${ONLY_DISCARD}`)] };
  return { plan: { method: 'discard', weakerBecause: purgeMethod ? undefined : ONLY_DISCARD }, warnings: [] };
}

export async function purgeDisk(
  host: Host,
  hold: Hold,
  { path, number, sizeBytes }: Disk,
  plan: PurgePlan,
  signal: AbortSignal,
): Promise<PurgeRecord> {
  signal.throwIfAborted();
  try {
    await hold.clean();
    let startSeconds = 0;
    const check = async (): Promise<void> => {
      await hold.check();
      startSeconds = realClock.seconds();
    };
    await host.discard(number, sizeBytes, check, signal);
    return { ...plan, seconds: realClock.seconds() - startSeconds };
  } catch (error) {
    if (error === signal.reason) throw error;
    // Not an IoFault: --keep-going must not go on to measure a drive in an unknown state.
    throw new RunError(`The purge of ${path} by ${plan.method} failed: ${messageOf(error)}`);
  }
}
