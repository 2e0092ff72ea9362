import type { Backend, Request } from './backend.js';

/** One blocking call for each I/O. Its thread has one lane, of depth 1. */
export abstract class BlockingBackend implements Backend {
  readonly features = [];
  private queued: Request | undefined = undefined;
  private completed: Request | undefined = undefined;

  /** Works out the call's arguments, before the clock starts. */
  protected abstract prepare(request: Request): void;
  /** Gives the request's `result`. */
  protected abstract perform(request: Request): number;
  protected abstract sleep(waitNs: number): void;

  queue(request: Request): void {
    this.prepare(request);
    this.queued = request;
  }

  exchange(waitNs: number): void {
    const request = this.queued;
    if (request !== undefined) {
      request.result = this.perform(request);
      this.completed = request;
      this.queued = undefined;
    } else if (waitNs > 0) {
      this.sleep(waitNs);
    }
  }

  reap(): Request | undefined {
    const request = this.completed;
    this.completed = undefined;
    return request;
  }

  close(): void {}
}
