import { InputError, type FaultCause } from '../../../model/errors.js';
import type { Platform, Priority } from '../platform.js';
import { posixClocks } from '../portable/clock.js';
import { openStandIn } from '../portable/descriptors.js';
import { free } from '../portable/memory.js';
import { describeErrno, explainErrno } from '../portable/posix.js';
import { UNIX_SYSTEMS } from '../portable/systems.js';
import { aio } from './aio.js';
import { evict, open } from './files.js';
import { libc, SYSCALL } from './libc.js';
import { allocate } from './memory.js';
import { NVME_STATUS_BASE } from './nvme-passthrough.js';
import { ioUring, nvme } from './ring-backends.js';
import { sync } from './sync.js';

const IOPRIO_WHO_THREAD = 1;
const IOPRIO_CLASSES = { realtime: 1 << 13, 'best-effort': 2 << 13, idle: 3 << 13 };
const PR_SET_TIMERSLACK = 29;
/** The kernel's own limit. */
const MAX_CPUS = 8192;

/** A cpu_set_t of the kernel's full size, where the C library's own stops at 1024. */
export function cpuMask(cpus: readonly number[]): Uint8Array {
  const mask = new Uint8Array(MAX_CPUS / 8);
  for (const cpu of cpus) mask[cpu >> 3]! |= 1 << (cpu & 7);
  return mask;
}

function confine(mask: Uint8Array): boolean {
  return libc().sched_setaffinity(0, mask.length, mask) === 0;
}

function ownCpus(): number[] {
  const mask = cpuMask([]);
  libc().sched_getaffinity(0, mask.length, mask);
  return Array.from({ length: MAX_CPUS }, (_, cpu) => cpu).filter(
    (cpu) => mask[cpu >> 3]! & (1 << (cpu & 7)),
  );
}

function usableCpus(): number[] {
  const own = ownCpus();
  // Asked for every CPU, the kernel grants those that are online and in our cpuset.
  confine(cpuMask([]).fill(0xff));
  const usable = ownCpus();
  confine(cpuMask(own));
  return usable;
}

function prepareThread(cpus: readonly number[] | undefined): void {
  // By default the kernel may add 50 microseconds to every sleep of a paced stream.
  libc().prctl(PR_SET_TIMERSLACK, 1);
  if (cpus && !confine(cpuMask(cpus))) {
    throw new InputError(
      `Cannot pin a thread to CPU ${cpus.join(',')}: ${describeErrno()}. Choose other CPUs.`,
    );
  }
}

/** Every backend's I/O, buffered or direct, takes the priority of the thread that submits it. */
function setPriority(priority: Priority, keep: boolean): boolean {
  const call = (number: number, value: number): number =>
    libc().syscall(number, IOPRIO_WHO_THREAD, 0, value, 0, 0, 0);
  const before = call(SYSCALL.ioprioGet, 0);
  const allowed = call(SYSCALL.ioprioSet, IOPRIO_CLASSES[priority.class] | priority.level) === 0;
  if (!keep) call(SYSCALL.ioprioSet, before);
  return allowed;
}

function explainError(code: number): { text: string; cause: FaultCause } {
  if (code >= NVME_STATUS_BASE) {
    return { text: `NVMe status 0x${(code - NVME_STATUS_BASE).toString(16)}`, cause: 'io-error' };
  }
  return explainErrno(code);
}

export function createLinuxPlatform(): Platform {
  return {
    backends: [ioUring, aio, sync, nvme],
    ...posixClocks(UNIX_SYSTEMS.linux!.clocks),
    ownCpus,
    usableCpus,
    prepareThread,
    setPriority,
    allocate,
    free,
    open,
    openStandIn,
    evict,
    explainError,
  };
}
