/** The numbers that POSIX leaves to each system, from its time.h and sys/mman.h. */
export interface UnixFacts {
  clocks: { monotonic: number; threadCpu: number };
  /** MAP_PRIVATE with MAP_ANON. */
  mapAnonymous: number;
  /** Direct I/O and a true flush are asked for with fcntl. */
  apple: boolean;
}

export const UNIX_SYSTEMS: Partial<Record<NodeJS.Platform, UnixFacts>> = {
  // CLOCK_UPTIME_RAW, since CLOCK_MONOTONIC counts whole microseconds there.
  darwin: { clocks: { monotonic: 8, threadCpu: 16 }, mapAnonymous: 0x1002, apple: true },
  freebsd: { clocks: { monotonic: 4, threadCpu: 14 }, mapAnonymous: 0x1002, apple: false },
  linux: { clocks: { monotonic: 1, threadCpu: 3 }, mapAnonymous: 0x22, apple: false },
};
