import { Blocks, NONE, PAGES_PER_BLOCK, BLOCK_BITS } from './blocks.js';
import { type Collector, type CollectorName, COLLECTORS } from './collectors.js';

export const PAGE_BYTES = 4096;
export const BLOCK_BYTES = PAGES_PER_BLOCK * PAGE_BYTES;

/** Collection needs two spare blocks to make progress. */
export function blockCount(capacityBytes: number, overProvisioning: number): number {
  const logicalBlocks = capacityBytes / BLOCK_BYTES;
  return logicalBlocks + Math.max(2, Math.round(logicalBlocks * overProvisioning));
}

/**
 * A page-mapped flash translation layer. Pages are appended at heads, each with an open block: one for each placement
 * tag and 0 for none, and as many again for a collector that keeps moved pages apart. A moved page keeps its tag. All
 * the open blocks but one come on top of the over-provisioning.
 */
export class Flash {
  /** Pages that the last `write` or `collectAhead` moved. */
  movedPages = 0;
  /** Blocks that were collected ahead of need. */
  readonly erased: number[] = [];

  private readonly physicalOf: Int32Array;
  private readonly logicalOf: Int32Array;
  private readonly blocks: Blocks;
  private readonly tagOf: Int32Array;
  private readonly erases: Int32Array;
  /** By head: its open block, the pages that it can still take, and the physical page from which to look for one. */
  private readonly openBlock: Int32Array;
  private readonly room: Int32Array;
  private readonly cursor: Int32Array;
  /** The head that takes the moved pages of tag 0. */
  private readonly firstMovingHead: number;
  private collector!: Collector;

  constructor(
    capacityBytes: number,
    overProvisioning: number,
    private readonly tags: number,
    private readonly collectorName: CollectorName = 'greedy',
  ) {
    this.firstMovingHead = COLLECTORS[collectorName].movesApart ? tags + 1 : 0;
    const heads = this.firstMovingHead + tags + 1;
    const blocks = blockCount(capacityBytes, overProvisioning) + heads - 1;
    this.physicalOf = new Int32Array(capacityBytes / PAGE_BYTES);
    this.logicalOf = new Int32Array(blocks * PAGES_PER_BLOCK);
    this.blocks = new Blocks(blocks);
    this.tagOf = new Int32Array(blocks);
    this.erases = new Int32Array(blocks);
    this.openBlock = new Int32Array(heads);
    this.room = new Int32Array(heads);
    this.cursor = new Int32Array(heads);
    this.purge();
  }

  purge(): void {
    this.physicalOf.fill(NONE);
    this.logicalOf.fill(NONE);
    this.blocks.clear();
    this.erased.length = 0;
    this.collector = COLLECTORS[this.collectorName].create(this.blocks);
    this.openBlock.forEach((_, head) => this.open(head, head));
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

  /** Collects one block that no write is waiting for. */
  collectAhead(): void {
    this.movedPages = 0;
    const victim = this.nextVictim();
    const head = this.moveOut(victim);
    if (head === NONE) {
      this.blocks.take(victim);
      this.erased.push(victim);
    } else {
      this.blocks.seal(this.openBlock[head]!);
      this.open(head, victim);
    }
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
    this.blocks.losePage(physical >> BLOCK_BITS);
  }

  private append(page: number, head: number): void {
    const logicalOf = this.logicalOf;
    let physical = this.cursor[head]!;
    while (logicalOf[physical] !== NONE) physical++;
    logicalOf[physical] = page;
    this.physicalOf[page] = physical;
    this.cursor[head] = physical + 1;
    this.blocks.validPages[physical >> BLOCK_BITS]!++;
    this.room[head]!--;
  }

  /** Gives `tag` a block with room. */
  private collect(tag: number): void {
    while (this.room[tag] === 0) {
      this.blocks.seal(this.openBlock[tag]!);
      const ready = this.erased.pop();
      if (ready !== undefined) this.blocks.seal(ready);
      this.open(tag, ready ?? this.reclaimFor(tag));
    }
  }

  private reclaimFor(tag: number): number {
    for (;;) {
      const victim = this.nextVictim();
      const head = this.moveOut(victim);
      if (head === NONE || head === tag) return victim;
      this.blocks.seal(this.openBlock[head]!);
      this.open(head, victim);
    }
  }

  /** A block without valid pages costs nothing, so every collector takes those first. */
  private nextVictim(): number {
    const emptiest = this.blocks.emptiest();
    return this.blocks.validPages[emptiest] === 0 ? emptiest : this.collector(emptiest);
  }

  /**
   * A victim's valid pages fill the open block of their head. Those left over count as moved to that head's next
   * block, and since blocks are all alike, the victim must stand for it and they stay put. Gives that head, or NONE.
   */
  private moveOut(victim: number): number {
    const { validPages } = this.blocks;
    const head = this.firstMovingHead + this.tagOf[victim]!;
    this.movedPages += validPages[victim]!;
    this.erases[victim]!++;
    for (let at = victim << BLOCK_BITS; validPages[victim]! > 0 && this.room[head]! > 0; at++) {
      const page = this.logicalOf[at]!;
      if (page === NONE) continue;
      this.unmap(page);
      this.append(page, head);
    }
    return validPages[victim] === 0 ? NONE : head;
  }

  private open(head: number, block: number): void {
    this.openBlock[head] = block;
    this.tagOf[block] = head % (this.tags + 1);
    this.room[head] = PAGES_PER_BLOCK - this.blocks.validPages[block]!;
    this.cursor[head] = block << BLOCK_BITS;
    this.blocks.take(block);
  }
}
