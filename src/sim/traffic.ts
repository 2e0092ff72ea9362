import type { Load } from '../engine/engine.js';
import { Completions } from './completions.js';
import type { Drive } from './drive.js';
import { type Bus, Lane } from './lane.js';

const RAMP_STEPS = 256;

/** A load's I/Os as events in virtual time, from 0. */
export class Traffic implements Bus {
  nowNs = NaN;
  readonly completions: Completions;
  readonly lanes: Lane[];
  private started = false;

  constructor(
    { jobs, placement }: Load,
    readonly drive: Drive,
  ) {
    this.nowNs = 0;
    this.completions = new Completions(jobs.reduce((sum, { workload }) => sum + workload.queueDepth, 0));
    this.lanes = jobs.map((job, index) => new Lane(job, index, this, placement !== undefined));
  }

  get done(): boolean {
    return this.lanes.every(({ done }) => done);
  }

  /** Moves time to `endNs`, or to the moment when every job is done. */
  async runUntil(endNs: number): Promise<void> {
    if (!this.started) this.interleave();
    for (let hungry = this.run(endNs); hungry; hungry = this.run(endNs)) await hungry.feed?.refill();
  }

  /**
   * The drive serves in order, so streams keep for ever the order in which they first filled their queues. One after
   * the other, each would write whole flash blocks alone, as if it were placed.
   */
  private interleave(): void {
    this.started = true;
    for (let step = 1; step <= RAMP_STEPS; step++)
      for (const lane of this.lanes) lane.ramp(step / RAMP_STEPS);
  }

  /** Stops early at a lane whose feed is hungry. */
  private run(endNs: number): Lane | undefined {
    const { completions, lanes } = this;
    let waker = this.firstWaker();
    for (;;) {
      const completing = completions.nextNs <= waker.wakeNs;
      const nextNs = completing ? completions.nextNs : waker.wakeNs;
      if (nextNs > endNs) break;
      this.nowNs = nextNs;
      let lane = waker;
      if (completing) {
        completions.take();
        lane = lanes[completions.lane]!;
        lane.complete();
      }
      const earliestNs = waker.wakeNs;
      if (!lane.fill()) return lane;
      if (lane.wakeNs < earliestNs) waker = lane;
      else if (waker.wakeNs !== earliestNs) waker = this.firstWaker();
    }
    if (!this.done) this.nowNs = endNs;
    return undefined;
  }

  private firstWaker(): Lane {
    let first = this.lanes[0]!;
    for (const lane of this.lanes) if (lane.wakeNs < first.wakeNs) first = lane;
    return first;
  }
}
