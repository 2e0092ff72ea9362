export const BLOCK_BITS = 8;
export const PAGES_PER_BLOCK = 1 << BLOCK_BITS;
export const NONE = -1;

/** Added to the valid pages of a block that is taken, so that it is never a victim. */
const TAKEN = 2 * PAGES_PER_BLOCK;
const GROUP_BITS = 5;

/** What a collector chooses by: how full the blocks are, and in which order they were sealed. */
export class Blocks {
  readonly validPages: Int32Array;
  /** The sealed blocks as a ring, from the oldest. The entry after the last block's marks both ends. */
  readonly younger: Int32Array;
  private readonly older: Int32Array;
  /** The least of `validPages` in each group of blocks, so that finding the emptiest scans few of them. */
  private readonly groupLeast: Int32Array;
  private lastGroup = 0;

  constructor(readonly count: number) {
    this.validPages = new Int32Array(count);
    this.younger = new Int32Array(count + 1);
    this.older = new Int32Array(count + 1);
    this.groupLeast = new Int32Array(((count - 1) >> GROUP_BITS) + 1);
  }

  /** Makes them all empty and sealed. */
  clear(): void {
    this.validPages.fill(0);
    this.groupLeast.fill(0);
    this.lastGroup = 0;
    for (let block = 0; block <= this.count; block++) {
      const next = (block + 1) % (this.count + 1);
      this.younger[block] = next;
      this.older[next] = block;
    }
  }

  losePage(block: number): void {
    const valid = --this.validPages[block]!;
    if (valid < this.groupLeast[block >> GROUP_BITS]!) this.groupLeast[block >> GROUP_BITS] = valid;
  }

  /** Keeps a sealed block from collection, until it is sealed again. */
  take(block: number): void {
    const { validPages, younger, older } = this;
    validPages[block]! += TAKEN;
    younger[older[block]!] = younger[block]!;
    older[younger[block]!] = older[block]!;
    const group = block >> GROUP_BITS;
    const end = Math.min(this.count, (group + 1) << GROUP_BITS);
    let least = 2 * TAKEN;
    for (let at = group << GROUP_BITS; at < end; at++) least = Math.min(least, validPages[at]!);
    this.groupLeast[group] = least;
  }

  seal(block: number): void {
    const { younger, older, count } = this;
    const valid = (this.validPages[block]! -= TAKEN);
    if (valid < this.groupLeast[block >> GROUP_BITS]!) this.groupLeast[block >> GROUP_BITS] = valid;
    younger[(older[block] = older[count]!)] = block;
    older[(younger[block] = count)] = block;
  }

  oldest(): number {
    return this.younger[this.count]!;
  }

  emptiest(): number {
    const { groupLeast, validPages } = this;
    let best = this.lastGroup;
    let least = groupLeast[best]!;
    for (let group = 0; group < groupLeast.length && least > 0; group++) {
      if (groupLeast[group]! < least) least = groupLeast[(best = group)]!;
    }
    this.lastGroup = best;
    let block = best << GROUP_BITS;
    while (validPages[block] !== least) block++;
    return block;
  }
}
