import { constants } from 'node:os';
import { InputError, type FaultCause } from '../../../model/errors.js';
import type { EngineClock, Platform } from '../platform.js';
import { aio } from './aio.js';
import { evict, open, openStandIn } from './files.js';
import { ioUring } from './io-uring.js';
import { describeErrno, libc } from './libc.js';
import { allocate, free, Structure } from './memory.js';
import { NVME_STATUS_BASE } from './nvme-passthrough.js';
import { sync } from './sync.js';

const CLOCK_MONOTONIC = 1;
const CLOCK_THREAD_CPUTIME_ID = 3;
const PR_SET_TIMERSLACK = 29;
/** The kernel's own limit. */
const MAX_CPUS = 8192;

class Clock implements EngineClock {
  nowNs = NaN;
  private readonly getTime = libc().clock_gettime;
  private readonly time = new Structure(16);

  constructor(
    private readonly id: number,
    private readonly originSeconds: number,
  ) {
    this.read();
  }

  read(): void {
    const { pointer, words } = this.time;
    this.getTime(this.id, pointer);
    this.nowNs = (words[0]! - this.originSeconds) * 1e9 + words[2]!;
  }
}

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

function explainError(code: number): { text: string; cause: FaultCause } {
  if (code >= NVME_STATUS_BASE) {
    return { text: `NVMe status 0x${(code - NVME_STATUS_BASE).toString(16)}`, cause: 'io-error' };
  }
  const { ENOSPC, EDQUOT, ENODEV, ENXIO } = constants.errno;
  const text = describeErrno(code);
  if (code === ENOSPC || code === EDQUOT) return { text, cause: 'disk-full' };
  return { text, cause: code === ENODEV || code === ENXIO ? 'device-vanished' : 'io-error' };
}

export function createLinuxPlatform(): Platform {
  return {
    backends: [ioUring, aio, sync],
    monotonicSeconds: () => Math.floor(new Clock(CLOCK_MONOTONIC, 0).nowNs / 1e9),
    createClock: (originSeconds) => new Clock(CLOCK_MONOTONIC, originSeconds),
    threadCpuNs: () => new Clock(CLOCK_THREAD_CPUTIME_ID, 0).nowNs,
    ownCpus,
    usableCpus,
    prepareThread,
    allocate,
    free,
    open,
    openStandIn,
    evict,
    explainError,
  };
}
