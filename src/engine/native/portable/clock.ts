import { Structure } from '../../../system/ffi.js';
import type { EngineClock, Platform } from '../platform.js';
import { posix } from './posix.js';

class Clock implements EngineClock {
  nowNs = NaN;
  private readonly getTime = posix().clock_gettime;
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

/** Each system numbers the clocks of clock_gettime in its own way. */
export function posixClocks(ids: {
  monotonic: number;
  threadCpu: number;
}): Pick<Platform, 'monotonicSeconds' | 'createClock' | 'threadCpuNs'> {
  return {
    monotonicSeconds: () => Math.floor(new Clock(ids.monotonic, 0).nowNs / 1e9),
    createClock: (originSeconds) => new Clock(ids.monotonic, originSeconds),
    threadCpuNs: () => new Clock(ids.threadCpu, 0).nowNs,
  };
}
