import { deriveSeed } from '../../model/workload/seed.js';
import type { Workload } from '../../model/workload/workload.js';
import { Random } from './random.js';

/**
 * When one thread may issue its next I/O, under a rate limit, Poisson arrivals and think time. The schedule never
 * slips: as in fio, what a stall held up is issued as fast as the depth allows, until the stream is on time again.
 */
export class Pacer {
  /** The next I/O may not be issued before this. It is Infinity while a burst's last I/Os are in flight. */
  dueNs = NaN;
  /** With Poisson arrivals, when the next I/O arrives: its latency counts from here. Read it before `issued`. */
  arrivalNs = NaN;
  readonly poisson: boolean;
  /** False when the workload sets no pace, so that the pacer need not be called. */
  readonly active: boolean;

  private restUntilNs = NaN;
  private burstLeft: number;
  private readonly random: Random;
  private readonly nsPerIo: number;
  private readonly nsPerByte: number;
  private readonly thinkNs: number;
  private readonly burstIos: number;
  private readonly leadNs: number;

  /** `clock.nowNs` is read at each call; `seed` is the stream's. Several threads take equal shares of the rate. */
  constructor(
    { rateLimit, arrivals, think, blockSizeBytes }: Workload,
    private readonly clock: { readonly nowNs: number },
    seed: number,
    { thread, threads } = { thread: 0, threads: 1 },
  ) {
    const nsPerUnit = rateLimit ? (1e9 * threads) / rateLimit.perSecond : 0;
    this.nsPerIo = rateLimit?.unit === 'ios' ? nsPerUnit : 0;
    this.nsPerByte = rateLimit?.unit === 'bytes' ? nsPerUnit : 0;
    this.leadNs = ((this.nsPerIo + this.nsPerByte * blockSizeBytes) * thread) / threads;
    this.poisson = rateLimit !== undefined && arrivals === 'poisson';
    this.active = rateLimit !== undefined || think !== undefined;
    this.thinkNs = (think?.seconds ?? 0) * 1e9;
    this.burstLeft = this.burstIos = think?.burstIos ?? 0;
    this.random = new Random(deriveSeed(seed, 'arrivals', thread));
    this.start();
  }

  /** Starts the schedule from now, or that much later. The constructor does so too. */
  start(delayNs = 0): void {
    this.restUntilNs = this.clock.nowNs;
    this.dueNs = this.arrivalNs = this.clock.nowNs + delayNs + this.leadNs;
  }

  /** Call for each I/O as it is issued. */
  issued(lengthBytes: number): void {
    const gapNs = this.nsPerIo + this.nsPerByte * lengthBytes;
    if (this.poisson) {
      this.random.roll();
      this.arrivalNs -= gapNs * Math.log(1 - this.random.fraction);
    } else {
      this.arrivalNs += gapNs;
    }
    if (this.burstIos > 0 && --this.burstLeft === 0) this.restUntilNs = Infinity;
    this.dueNs = Math.max(this.arrivalNs, this.restUntilNs);
  }

  /** Call when the thread has nothing in flight: after a burst, the pause starts here. */
  drained(): void {
    if (this.restUntilNs !== Infinity) return;
    this.burstLeft = this.burstIos;
    this.restUntilNs = this.clock.nowNs + this.thinkNs;
    this.dueNs = Math.max(this.arrivalNs, this.restUntilNs);
  }

  /** Call as a measurement opens, or it would begin with a burst of all that its warm-up fell behind by. */
  dropBacklog(): void {
    if (this.arrivalNs < this.clock.nowNs) this.arrivalNs = this.clock.nowNs + this.leadNs;
    this.dueNs = Math.max(this.arrivalNs, this.restUntilNs);
  }
}
