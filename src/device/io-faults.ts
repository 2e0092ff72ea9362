import { DrivescoreError, errorCodeOf, type FaultCause, IoFault, messageOf } from '../model/errors.js';

const VANISHED: [FaultCause, string] = ['device-vanished', 'it is no longer there'];
const FAULTS: Record<string, [FaultCause, string]> = {
  ENOSPC: ['disk-full', 'the filesystem is full. Free some space, or lower --size'],
  EDQUOT: ['disk-full', 'the disk quota is used up. Free some space, or lower --size'],
  EFBIG: ['disk-full', 'a file may not be that large here. Lower --size'],
  ENOENT: VANISHED,
  ENODEV: VANISHED,
  ENXIO: VANISHED,
};

/** Runs an operation on the target. What the system refuses becomes an IoFault, which fails one test. */
export async function withFaults<T>(doing: string, operation: () => Promise<T>): Promise<T> {
  try {
    return await operation();
  } catch (error) {
    const code = errorCodeOf(error);
    if (error instanceof DrivescoreError || code === undefined) throw error;
    const [cause, reason] = FAULTS[code] ?? ['io-error', messageOf(error)];
    throw new IoFault(`Cannot ${doing}: ${reason}.`, { cause });
  }
}
