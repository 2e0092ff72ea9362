import type { EngineClock, Platform } from '../platform.js';
import { ANSWER, ANSWER_FIGURE, ORDER, ORDER_TIME, type Answers, type Orders } from '../shared/orders.js';
import type { Lane } from './lane.js';

/**
 * Follows the main thread's orders. Those name the edges of a measurement ahead of time, and each I/O falls on one
 * side or the other by the time at which it completed, so it does not matter when either thread gets to run.
 */
export class Timekeeper {
  stopping = false;
  /** When the measurement next opens, ends a second or closes. */
  nextEdgeNs = NaN;

  private spunNs = NaN;
  private turnEndNs = NaN;
  private previousNs = NaN;
  private openNs = NaN;
  private closeNs = NaN;
  private secondEndNs = NaN;
  private openedAtNs = NaN;
  private openedAtCpuNs = NaN;
  private revision = 0;
  private measurement = 0;
  private state: 'awaited' | 'open' | 'closed' = 'closed';
  private seconds = 0;

  constructor(
    private readonly orders: Orders,
    private readonly answers: Answers,
    private readonly lanes: readonly Lane[],
    private readonly clock: EngineClock,
    private readonly platform: Platform,
    private readonly secondNs: number,
  ) {
    this.nextEdgeNs = Infinity;
    this.previousNs = this.spunNs = this.turnEndNs = 0;
  }

  /** Reads the clock, and crosses every edge that has passed. */
  tick(): void {
    const { clock } = this;
    this.previousNs = clock.nowNs;
    clock.read();
    // After the clock, so that an order given before this moment is seen before anything is counted at this moment.
    const revision = Atomics.load(this.orders.flags, ORDER.revision);
    if (revision !== this.revision) this.readOrders(revision);
    while (clock.nowNs >= this.nextEdgeNs) this.crossEdge();
  }

  /** Ends a turn of the loop. One that only waited, awake, for an arrival or a polled completion is not counted as CPU load. */
  endTurn(spun: boolean): void {
    if (spun) this.spunNs += this.clock.nowNs - this.turnEndNs;
    this.turnEndNs = this.clock.nowNs;
  }

  private readOrders(revision: number): void {
    const { flags, times } = this.orders;
    this.revision = revision;
    this.stopping = Atomics.load(flags, ORDER.stop) === 1;
    const measurement = Atomics.load(flags, ORDER.measurement);
    if (measurement !== this.measurement) {
      this.measurement = measurement;
      this.state = 'awaited';
      this.openNs = times[ORDER_TIME.openNs]!;
    }
    // An order to end early can come too late for I/O that has already been counted.
    this.closeNs = Math.max(times[ORDER_TIME.closeNs]!, this.previousNs);
    this.findNextEdge();
  }

  private findNextEdge(): void {
    if (this.state === 'open') this.nextEdgeNs = Math.min(this.secondEndNs, this.closeNs);
    else this.nextEdgeNs = this.state === 'awaited' ? this.openNs : Infinity;
  }

  private crossEdge(): void {
    if (this.state === 'awaited') this.open();
    else if (this.secondEndNs <= this.closeNs) this.endSecond();
    else this.close();
    this.findNextEdge();
  }

  private open(): void {
    for (const lane of this.lanes) lane.openMeasurement();
    this.state = 'open';
    this.seconds = this.spunNs = 0;
    this.secondEndNs = this.openNs + this.secondNs;
    this.openedAtNs = this.clock.nowNs;
    this.openedAtCpuNs = this.platform.threadCpuNs();
    Atomics.store(this.answers.flags, ANSWER.seconds, 0);
    Atomics.store(this.answers.flags, ANSWER.opened, this.measurement);
  }

  private endSecond(): void {
    const { lanes } = this;
    for (let lane = 0; lane < lanes.length; lane++) lanes[lane]!.meter.endSecond(this.seconds);
    this.secondEndNs += this.secondNs;
    Atomics.store(this.answers.flags, ANSWER.seconds, ++this.seconds);
  }

  private close(): void {
    for (const lane of this.lanes) lane.closeMeasurement();
    this.state = 'closed';
    const cpuNs = this.platform.threadCpuNs() - this.openedAtCpuNs - this.spunNs;
    const share = cpuNs / Math.max(1, this.clock.nowNs - this.openedAtNs);
    this.answers.figures[ANSWER_FIGURE.cpuShare] = Math.min(1, Math.max(0, share));
    this.answers.figures[ANSWER_FIGURE.closeNs] = this.closeNs;
    Atomics.store(this.answers.flags, ANSWER.closed, this.measurement);
  }
}
