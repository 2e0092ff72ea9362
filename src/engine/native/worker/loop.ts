import type { Backend, Request } from '../backend.js';
import type { EngineClock } from '../platform.js';
import type { Lane } from './lane.js';
import type { Timekeeper } from './timekeeper.js';

/** How soon an idle or stalled thread sees a new order. */
const LONGEST_WAIT_NS = 50e6;
/** A sleeping thread wakes some tens of microseconds late, so a punctual one stays awake for the last of a wait. */
const SPIN_NS = 100_000;

/** The hot loop: prepare, submit, reap. Nothing that it calls for an I/O allocates. */
export class Loop {
  inFlight = 0;
  private wakeNs = NaN;
  private readonly batch: Request[];
  private readonly spinNs: number;

  constructor(
    private readonly lanes: readonly Lane[],
    requests: readonly Request[],
    private readonly backend: Backend,
    private readonly timekeeper: Timekeeper,
    private readonly clock: EngineClock,
    private readonly polled: boolean,
  ) {
    this.batch = [...requests];
    this.spinNs = lanes.some((lane) => lane.punctual) ? SPIN_NS : 0;
  }

  /** Whether there is more to do: an order to stop lets what is in flight complete. */
  turn(): boolean {
    const { lanes, batch, backend, timekeeper, clock } = this;
    const count = this.prepare();
    // An I/O's latency runs from here, after all the preparing, to the first look at the clock after it completed.
    timekeeper.tick();
    for (let index = 0; index < count; index++) lanes[batch[index]!.lane]!.issued(batch[index]!);
    this.inFlight += count;

    const leftNs = Math.min(this.wakeNs - this.spinNs, timekeeper.nextEdgeNs) - clock.nowNs;
    const waitNs = Math.ceil(Math.max(0, Math.min(leftNs, LONGEST_WAIT_NS))) | 0;
    const busy = this.inFlight > 0;
    backend.exchange(waitNs);
    timekeeper.tick();

    const reaped = this.reap();
    if (this.spinNs > 0 || this.polled)
      timekeeper.endTurn(count + reaped === 0 && (waitNs === 0 || (this.polled && busy)));
    return !timekeeper.stopping || this.inFlight > 0;
  }

  private prepare(): number {
    const { lanes, batch, backend } = this;
    let count = 0;
    this.wakeNs = Infinity;
    if (this.timekeeper.stopping) return count;
    for (let index = 0; index < lanes.length; index++) {
      const lane = lanes[index]!;
      for (let request = lane.next(); request !== undefined; request = lane.next()) {
        backend.queue(request);
        batch[count++] = request;
      }
      this.wakeNs = Math.min(this.wakeNs, lane.wakeNs);
    }
    return count;
  }

  private reap(): number {
    const { lanes, backend } = this;
    let count = 0;
    for (let request = backend.reap(); request !== undefined; request = backend.reap()) {
      this.inFlight--;
      count++;
      lanes[request.lane]!.completed(request);
    }
    return count;
  }

  /** After a fault: waits for what is in flight, and counts none of it. */
  discardInFlight(): void {
    for (;;) {
      while (this.backend.reap() !== undefined) this.inFlight--;
      if (this.inFlight === 0) return;
      this.backend.exchange(LONGEST_WAIT_NS);
    }
  }
}
