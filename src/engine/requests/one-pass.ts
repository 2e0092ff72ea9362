import { staleShare } from '../../model/workload/steady-profile.js';
import { Permutation } from './permutation.js';
import { scramble } from './random.js';

/** Writes are shuffled within each of these, and a doomed page's final write is at least one of them away. */
const STRETCHES = 64;

/**
 * The order that leaves a purged drive as steady uniform random writes would, with almost nothing collected.
 *
 * In that state a block's share of valid pages falls with its age, from 1 to v. So at fraction s of the pass, a share
 * v^(1 - s) of the writes are final, and take the next pages of a permutation. The others are doomed: they go to pages
 * that come later in it. Each write's page follows from its number alone, so threads need share only a count.
 */
export class OnePass {
  /** Give `locate` the write's number here, from 0 to `writes - 1`. It leaves the page. */
  value = NaN;
  private readonly pageOrder: Permutation;
  private readonly stretchOrder: Permutation;
  private readonly lastStretchOrder: Permutation;
  private readonly stretchWrites: number;
  private readonly stretches: number;
  private readonly logValid: number;
  /** The input and the output of `countFinals`. */
  private count = NaN;

  /** `writes` is more than `pages` by the spare flash. */
  constructor(
    private readonly pages: number,
    private readonly writes: number,
    private readonly key: number,
  ) {
    this.stretchWrites = Math.ceil(writes / STRETCHES);
    this.stretches = Math.ceil(writes / this.stretchWrites);
    this.pageOrder = new Permutation(pages);
    this.stretchOrder = new Permutation(this.stretchWrites);
    this.lastStretchOrder = new Permutation(writes - (this.stretches - 1) * this.stretchWrites);
    this.logValid = (-writes / pages) * staleShare(writes / pages);
  }

  locate(): void {
    const { key, pages, stretchWrites } = this;
    const stretch = Math.floor(this.value / stretchWrites) | 0;
    // Without the shuffle every block would hold the same number of valid pages, which no collector sees in life.
    const order = stretch === this.stretches - 1 ? this.lastStretchOrder : this.stretchOrder;
    order.value = this.value - stretch * stretchWrites;
    order.apply(key ^ scramble(stretch + 1));
    const write = stretch * stretchWrites + order.value;

    this.count = write;
    this.countFinals();
    let rank = this.count;
    this.count = write + 1;
    this.countFinals();
    if (this.count === rank) {
      this.count = Math.min(stretch + 2, this.stretches - 1) * stretchWrites;
      this.countFinals();
      const hash = scramble(scramble(key ^ stretch) ^ (order.value | 0)) >>> 0;
      rank = Math.min(pages - 1, this.count + Math.floor((hash / 2 ** 32) * (pages - this.count)));
    }
    this.pageOrder.value = rank;
    this.pageOrder.apply(key);
    this.value = this.pageOrder.value;
  }

  /**
   * How many of the first `count` writes are final. It counts the doomed ones, whose number grows slowly, so that
   * rounding can never make one write step over a page.
   */
  private countFinals(): void {
    const { count, pages, writes, logValid } = this;
    const finals = pages * (1 - Math.expm1(logValid * (1 - count / writes)) / Math.expm1(logValid));
    const doomed = Math.min(writes - pages, Math.floor(count - finals + 0.5));
    this.count = count - Math.max(0, doomed);
  }
}
