import { messageOf, RunError } from '../../../model/errors.js';
import type { ToolRunner } from '../../../system/tool.js';
import { identifyAta } from '../drive/ata.js';
import { ataLabel } from '../drive/identify-text.js';
import type { Eraser } from './eraser.js';

/** An erase needs a password to be set, and clears it. It is fixed, so that a power cut in between locks nobody out. */
const PASSWORD = 'drivescore';
const ERASE_TIMEOUT_SECONDS = 96 * 3600;
const SECURITY_WORD = 128;

interface Security extends Record<'supported' | 'enabled' | 'locked' | 'frozen', boolean> {
  serial?: string;
}

async function readSecurity(run: ToolRunner, path: string): Promise<Security> {
  const identify = await identifyAta(run, path);
  const word = identify.readUInt16LE(SECURITY_WORD * 2);
  const bit = (index: number): boolean => word !== 0xffff && ((word >> index) & 1) === 1;
  return {
    serial: ataLabel(identify).serial,
    supported: bit(0),
    enabled: bit(1),
    locked: bit(2),
    frozen: bit(3),
  };
}

/** It is given no abort signal: stopping half-way would leave a drive that locks itself at the next power-up. */
async function secureErase(run: ToolRunner, path: string, before: Security): Promise<void> {
  const command = (verb: string, timeoutSeconds?: number): Promise<unknown> =>
    run('hdparm', ['--user-master', 'u', `--security-${verb}`, PASSWORD, path], { timeoutSeconds });
  const hasPassword = async (): Promise<boolean> => (await readSecurity(run, path)).enabled;
  if (before.enabled) {
    try {
      if (before.locked) await command('unlock');
      await command('disable');
    } catch {
      throw new RunError(
        'the drive has an ATA password that is not ours. Remove it with hdparm --security-disable.',
      );
    }
  }
  try {
    await command('set-pass');
    await command('erase', ERASE_TIMEOUT_SECONDS);
    if (await hasPassword()) throw new RunError('the drive kept its password, so it did not erase itself.');
  } catch (error) {
    await command('disable').catch(() => undefined);
    if (!(await hasPassword().catch(() => true))) throw error;
    throw new RunError(
      `${messageOf(error)} The drive may still have the ATA password "${PASSWORD}": the next purge clears it, as does hdparm --security-disable ${PASSWORD}.`,
    );
  }
}

export async function ataErasers(
  run: ToolRunner,
  path: string,
  serial: string | undefined,
): Promise<Eraser[]> {
  const security = await readSecurity(run, path);
  if (security.serial !== serial) {
    throw new RunError(`the drive calls itself ${security.serial}, and the kernel calls it ${serial}.`);
  }
  if (!security.supported) return [];
  return [
    {
      method: 'ata-secure-erase',
      obstacle: security.frozen
        ? 'the drive is frozen (suspend and wake the machine, or plug the drive in again)'
        : undefined,
      erase: () => secureErase(run, path, security),
    },
  ];
}
