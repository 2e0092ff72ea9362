import type { Backend, BackendSetup, Request } from '../backend.js';
import type { BackendTraits } from '../platform.js';
import { Port } from './port.js';
import { Transfers } from './transfers.js';

/** An I/O whose context is 0 is not reported to the port. */
const FIRST_CONTEXT = 1;

/** Overlapped I/O: Windows takes one call to start each, and one to collect all that have completed. */
class Iocp implements Backend {
  readonly features = [];
  private readonly requests: readonly Request[];
  private readonly queued: Request[];
  private readonly transfers: Transfers;
  private readonly port: Port;
  private queuedCount = 0;
  private completedCount = 0;
  private nextCompleted = 0;

  constructor(setup: BackendSetup) {
    this.requests = setup.requests;
    this.queued = [...setup.requests];
    this.port = new Port(setup.requests.length);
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
    const { queued, transfers, port } = this;
    for (let index = 0; index < this.queuedCount; index++) {
      const request = queued[index]!;
      const context = request.index + FIRST_CONTEXT;
      if (!transfers.start(request, context)) port.post(context);
    }
    this.queuedCount = this.nextCompleted = 0;
    this.completedCount = port.wait(waitNs);
  }

  reap(): Request | undefined {
    if (this.nextCompleted === this.completedCount) return undefined;
    const request = this.requests[this.port.contextAt(this.nextCompleted++) - FIRST_CONTEXT]!;
    request.result = this.transfers.resultOf(request);
    return request;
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
