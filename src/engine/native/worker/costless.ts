import type { Backend, BackendSetup, Request } from '../backend.js';

/** For the ceiling, where the kernel has no request that does nothing: every I/O completes at once. */
export class Costless implements Backend {
  readonly features = [];
  private readonly queued: Request[];
  private count = 0;

  constructor({ requests }: BackendSetup) {
    this.queued = [...requests];
  }

  queue(request: Request): void {
    request.result = request.lengthBytes;
    this.queued[this.count++] = request;
  }

  exchange(): void {}

  reap(): Request | undefined {
    return this.count > 0 ? this.queued[--this.count] : undefined;
  }

  close(): void {}
}
