export const PAGE_BYTES = 4096;
const BLOCK_BITS = 8;
const PAGES_PER_BLOCK = 1 << BLOCK_BITS;
export const BLOCK_BYTES = PAGES_PER_BLOCK * PAGE_BYTES;

const NONE = -1;
/** Added to an open block's count of valid pages, so that it is never the emptiest. */
const OPEN = 2 * PAGES_PER_BLOCK;
const GROUP_BITS = 5;

/** Collection needs two spare blocks to make progress. */
export function blockCount(capacityBytes: number, overProvisioning: number): number {
  const logicalBlocks = capacityBytes / BLOCK_BYTES;
  return logicalBlocks + Math.max(2, Math.round(logicalBlocks * overProvisioning));
}

/**
 * A page-mapped flash translation layer with greedy collection. Each placement tag, and 0 for none, appends to its own
 * open block, and a collected page keeps its tag. The tags' open blocks come on top of the over-provisioning.
 */
export class Flash {
  /** Pages that the last `write` moved to make room. */
  movedPages = 0;

  private readonly physicalOf: Int32Array;
  private readonly logicalOf: Int32Array;
  private readonly validPages: Int32Array;
  /** The least of `validPages` in each group of blocks, so that finding a victim scans few of them. */
  private readonly groupLeast: Int32Array;
  private readonly tagOf: Int32Array;
  private readonly erases: Int32Array;
  /** By tag: its open block, the pages that it can still take, and the physical page from which to look for one. */
  private readonly openBlock: Int32Array;
  private readonly room: Int32Array;
  private readonly cursor: Int32Array;
  private lastGroup = 0;

  constructor(capacityBytes: number, overProvisioning: number, tags: number) {
    const blocks = blockCount(capacityBytes, overProvisioning) + tags;
    this.physicalOf = new Int32Array(capacityBytes / PAGE_BYTES);
    this.logicalOf = new Int32Array(blocks * PAGES_PER_BLOCK);
    this.validPages = new Int32Array(blocks);
    this.groupLeast = new Int32Array(((blocks - 1) >> GROUP_BITS) + 1);
    this.tagOf = new Int32Array(blocks);
    this.erases = new Int32Array(blocks);
    this.openBlock = new Int32Array(tags + 1);
    this.room = new Int32Array(tags + 1);
    this.cursor = new Int32Array(tags + 1);
    this.purge();
  }

  purge(): void {
    this.physicalOf.fill(NONE);
    this.logicalOf.fill(NONE);
    this.validPages.fill(0);
    this.groupLeast.fill(0);
    this.lastGroup = 0;
    this.openBlock.forEach((_, tag) => this.open(tag, tag));
  }

  write(firstPage: number, endPage: number, tag: number): void {
    this.movedPages = 0;
    for (let page = firstPage; page < endPage; page++) {
      if (this.room[tag] === 0) this.collect(tag);
      this.unmap(page);
      this.append(page, tag);
    }
  }

  trim(firstPage: number, endPage: number): void {
    for (let page = firstPage; page < endPage; page++) this.unmap(page);
  }

  /** Most less fewest erases, over the blocks that have been used. */
  wearRange(): number {
    const used = this.erases.filter((count) => count > 0);
    const most = used.reduce((high, count) => Math.max(high, count), 0);
    return most - used.reduce((low, count) => Math.min(low, count), most);
  }

  private unmap(page: number): void {
    const physical = this.physicalOf[page]!;
    if (physical === NONE) return;
    this.physicalOf[page] = this.logicalOf[physical] = NONE;
    const block = physical >> BLOCK_BITS;
    const valid = --this.validPages[block]!;
    if (valid < this.groupLeast[block >> GROUP_BITS]!) this.groupLeast[block >> GROUP_BITS] = valid;
  }

  private append(page: number, tag: number): void {
    const logicalOf = this.logicalOf;
    let physical = this.cursor[tag]!;
    while (logicalOf[physical] !== NONE) physical++;
    logicalOf[physical] = page;
    this.physicalOf[page] = physical;
    this.cursor[tag] = physical + 1;
    this.validPages[physical >> BLOCK_BITS]!++;
    this.room[tag]!--;
  }

  /**
   * Gives `tag` a block with room. A victim's valid pages fill their own tag's open block; those left over count as
   * moved to that tag's next block, and since blocks are all alike, the victim stands for it and they stay put.
   */
  private collect(tag: number): void {
    this.seal(tag);
    while (this.room[tag] === 0) {
      const victim = this.emptiestBlock();
      const owner = this.tagOf[victim]!;
      this.movedPages += this.validPages[victim]!;
      this.erases[victim]!++;
      for (let at = victim << BLOCK_BITS; this.validPages[victim]! > 0 && this.room[owner]! > 0; at++) {
        const page = this.logicalOf[at]!;
        if (page === NONE) continue;
        this.unmap(page);
        this.append(page, owner);
      }
      const taker = this.validPages[victim] === 0 ? tag : owner;
      if (taker !== tag) this.seal(taker);
      this.open(taker, victim);
    }
  }

  private open(tag: number, block: number): void {
    this.openBlock[tag] = block;
    this.tagOf[block] = tag;
    this.room[tag] = PAGES_PER_BLOCK - this.validPages[block]!;
    this.cursor[tag] = block << BLOCK_BITS;
    this.validPages[block]! += OPEN;
    this.regroup(block >> GROUP_BITS);
  }

  private seal(tag: number): void {
    const block = this.openBlock[tag]!;
    const valid = (this.validPages[block]! -= OPEN);
    if (valid < this.groupLeast[block >> GROUP_BITS]!) this.groupLeast[block >> GROUP_BITS] = valid;
  }

  private regroup(group: number): void {
    const end = Math.min(this.validPages.length, (group + 1) << GROUP_BITS);
    let least = 2 * OPEN;
    for (let block = group << GROUP_BITS; block < end; block++)
      least = Math.min(least, this.validPages[block]!);
    this.groupLeast[group] = least;
  }

  private emptiestBlock(): number {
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
