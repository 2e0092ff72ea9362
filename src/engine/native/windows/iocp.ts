import type { Backend, BackendSetup, Request } from '../backend.js';
import type { BackendTraits } from '../platform.js';
import { Port } from './port.js';
import { Transfers } from './transfers.js';

/** An I/O whose context is 0 is not reported to the port. */
const FIRST_CONTEXT = 1;
const MAX_CONTEXT = 2 ** 30;

/** Overlapped I/O: Windows takes one call to start each, and one to collect all that have completed. */
class Iocp implements Backend {
  readonly features = [];
  private readonly requests: readonly Request[];
  private readonly queued: Request[];
  /** What each request's completion must carry. Less the first, it leaves the request's index as a remainder. */
  private readonly contexts: Int32Array;
  private readonly transfers: Transfers;
  private readonly port: Port;
  private queuedCount = 0;
  private completedCount = 0;
  private nextCompleted = 0;

  constructor(setup: BackendSetup) {
    this.requests = setup.requests;
    this.queued = [...setup.requests];
    this.contexts = Int32Array.from(setup.requests, ({ index }) => index + FIRST_CONTEXT);
    this.port = new Port(2 * setup.requests.length);
    try {
      for (const { handle } of setup.files) this.port.attach(handle);
      this.transfers = new Transfers(setup);
    } catch (error) {
      this.port.close();
      throw error;
    }
  }

  queue(request: Request): void {
    this.queued[this.queuedCount++] = request;
  }

  exchange(waitNs: number): void {
    const { queued, contexts, transfers } = this;
    for (let index = 0; index < this.queuedCount; index++) {
      const request = queued[index]!;
      if (!transfers.start(request, contexts[request.index]!)) this.reportEnded(request);
    }
    this.queuedCount = this.nextCompleted = 0;
    this.completedCount = this.port.wait(waitNs);
  }

  /** Wine reports some I/Os that failed at once, where Windows does not. A new context tells that report from ours. */
  private reportEnded({ index }: Request): void {
    const { contexts } = this;
    const first = index + FIRST_CONTEXT;
    const next = contexts[index]! + contexts.length;
    contexts[index] = next < MAX_CONTEXT ? next : first;
    this.port.post(contexts[index]);
  }

  reap(): Request | undefined {
    const { contexts } = this;
    while (this.nextCompleted < this.completedCount) {
      const context = this.port.contextAt(this.nextCompleted++);
      const index = (context - FIRST_CONTEXT) % contexts.length;
      if (contexts[index] !== context) continue;
      const request = this.requests[index]!;
      request.result = this.transfers.resultOf(request);
      return request;
    }
    return undefined;
  }

  close(idle: boolean): void {
    this.port.close();
    if (idle) this.transfers.close();
  }
}

export const iocp: BackendTraits = {
  name: 'iocp',
  synchronous: false,
  // The cache manager serves most cached I/O within the call that starts it.
  queuesBufferedIo: false,
  blocksOnFlush: true,
  placementMechanisms: [],
  canTrim: () => true,
  probe: () => undefined,
  create: (setup) => new Iocp(setup),
};
