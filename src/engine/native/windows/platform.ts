import type { FaultCause } from '../../../model/errors.js';
import { describeWindowsError } from '../../../system/windows/win32.js';
import type { Platform } from '../platform.js';
import { PerformanceClock } from './clock.js';
import { evict, open, openStandIn } from './files.js';
import { iocp } from './iocp.js';
import { allocate, free } from './memory.js';
import { allCpus } from './processor-groups.js';
import { sync } from './sync.js';
import { groupSizes, ownCpus, prepareThread, threadCpuNs } from './threads.js';

/** By the codes of winerror.h. */
const CAUSES: Record<number, FaultCause> = {
  21: 'device-vanished', // ERROR_NOT_READY
  39: 'disk-full', // ERROR_HANDLE_DISK_FULL
  55: 'device-vanished', // ERROR_DEV_NOT_EXIST
  112: 'disk-full', // ERROR_DISK_FULL
  433: 'device-vanished', // ERROR_NO_SUCH_DEVICE
  1006: 'device-vanished', // ERROR_FILE_INVALID
  1167: 'device-vanished', // ERROR_DEVICE_NOT_CONNECTED
  1295: 'disk-full', // ERROR_DISK_QUOTA_EXCEEDED
  1617: 'device-vanished', // ERROR_DEVICE_REMOVED
};

export function createWindowsPlatform(): Platform {
  return {
    backends: [iocp, sync],
    monotonicSeconds: () => Math.floor(new PerformanceClock(0).nowNs / 1e9),
    createClock: (originSeconds) => new PerformanceClock(originSeconds),
    threadCpuNs,
    ownCpus,
    usableCpus: () => allCpus(groupSizes()),
    prepareThread,
    allocate,
    free,
    open,
    openStandIn,
    evict,
    explainError: (code) => ({ text: describeWindowsError(code), cause: CAUSES[code] ?? 'io-error' }),
  };
}
