import { threadId } from 'node:worker_threads';
import { InputError } from '../../../model/errors.js';
import { bindCalls } from '../../../system/ffi.js';
import { describeWindowsError, win32 } from '../../../system/windows/win32.js';
import { polledNs } from './port.js';
import { affinityFor, allCpus, cpusOf } from './processor-groups.js';

const CURRENT_THREAD = -2;
const FILETIME_NS = 100;
const ES_CONTINUOUS_SYSTEM_REQUIRED = 0x8000_0001;

export function groupSizes(): number[] {
  const length = win32().GetActiveProcessorGroupCount();
  return Array.from({ length }, (_, group) => win32().GetActiveProcessorCount(group));
}

export function ownCpus(): number[] {
  // A GROUP_AFFINITY is the mask, and then the group and three reserved words of zero.
  const affinity = new BigUint64Array(2);
  win32().GetThreadGroupAffinity(CURRENT_THREAD, affinity);
  return cpusOf(groupSizes(), { mask: affinity[0]!, group: Number(affinity[1]! & 0xffffn) });
}

export function prepareThread(cpus: readonly number[] | undefined): void {
  // By default a wait ends only on a tick of 15.6 ms.
  bindCalls('winmm.dll', { timeBeginPeriod: 'uint32' }).timeBeginPeriod(1);
  // I/O does not count as use, so a computer that is left alone would go to sleep. This ends with the thread.
  win32().SetThreadExecutionState(ES_CONTINUOUS_SYSTEM_REQUIRED);
  const sizes = groupSizes();
  // Before Windows 11 and Server 2022, threads that are left alone all stay in the group where the process began.
  if (!cpus && sizes.length === 1) return;
  const { group, mask } = affinityFor(sizes, cpus ?? allCpus(sizes), threadId);
  const pinned = win32().SetThreadGroupAffinity(CURRENT_THREAD, BigUint64Array.of(mask, BigInt(group)), null);
  if (cpus && !pinned) {
    throw new InputError(
      `Cannot pin a thread to CPU ${cpus.join(',')}: ${describeWindowsError()}. Choose other CPUs.`,
    );
  }
}

/** Without the time spent awake only because Windows cannot sleep so briefly. */
export function threadCpuNs(): number {
  const [unused, kernel, user] = [new BigUint64Array(1), new BigUint64Array(1), new BigUint64Array(1)];
  win32().GetThreadTimes(CURRENT_THREAD, unused, unused, kernel, user);
  return Number(kernel[0]! + user[0]!) * FILETIME_NS - polledNs[0]!;
}
