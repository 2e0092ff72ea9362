import { bindCalls } from '../../../system/ffi.js';
import type { Backend, BackendSetup } from '../backend.js';
import type { Platform } from '../platform.js';
import { posixClocks } from './clock.js';
import { openStandIn } from './descriptors.js';
import { evict, open, openOnApple } from './files.js';
import { free, mapMemory } from './memory.js';
import { explainErrno } from './posix.js';
import { PosixSync } from './sync.js';
import type { UnixFacts } from './systems.js';

/** On macOS, fsync stops at the drive's cache. */
const F_FULLFSYNC = 51;

class Sync extends PosixSync {
  private readonly calls = bindCalls(null, { fsync: 'int', fcntl: 'int int' });

  constructor(
    setup: BackendSetup,
    private readonly apple: boolean,
  ) {
    super(setup);
  }

  protected flushOrTrim(): number {
    return this.apple ? this.calls.fcntl(this.fd, F_FULLFSYNC) : this.calls.fsync(this.fd);
  }
}

/** Files on any Unix, with what POSIX offers: no queued I/O, trim, placement or pinning of threads. */
export function createPortablePlatform({ clocks, mapAnonymous, apple }: UnixFacts): Platform {
  return {
    backends: [
      {
        name: 'sync',
        synchronous: true,
        queuesBufferedIo: true,
        placementMechanisms: [],
        canTrim: () => false,
        probe: () => undefined,
        create: (setup): Backend => new Sync(setup, apple),
      },
    ],
    ...posixClocks(clocks),
    ownCpus: () => [],
    usableCpus: () => [],
    prepareThread() {},
    allocate: (bytes) => mapMemory(bytes, mapAnonymous),
    free,
    open: apple ? openOnApple : open,
    openStandIn,
    evict,
    explainError: explainErrno,
  };
}
