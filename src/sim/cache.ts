import { NONE } from './blocks.js';
import { type Flash, PAGE_BYTES } from './flash.js';

/**
 * An SLC cache of fixed size, through which every write passes. Pages are folded into the flash in the order that they
 * came; one that was overwritten or trimmed meanwhile never gets there.
 */
export class Cache {
  /** What the last `write` set off in the flash. */
  foldedPages = 0;
  movedPages = 0;

  private readonly pageIn: Int32Array;
  private readonly tagIn: Uint16Array;
  /** By page: the slot of its last write, while that is in the cache. */
  private readonly slotOf: Int32Array;
  private oldest = 0;
  private used = 0;

  constructor(
    sizeBytes: number,
    capacityBytes: number,
    private readonly flash: Flash,
  ) {
    this.pageIn = new Int32Array(Math.floor(sizeBytes / PAGE_BYTES));
    this.tagIn = new Uint16Array(this.pageIn.length);
    this.slotOf = new Int32Array(capacityBytes / PAGE_BYTES);
  }

  get holdsPages(): boolean {
    return this.used > 0;
  }

  purge(): void {
    this.used = 0;
  }

  write(firstPage: number, endPage: number, tag: number): void {
    const slots = this.pageIn.length;
    this.foldedPages = this.movedPages = 0;
    for (let page = firstPage; page < endPage; page++) {
      if (this.used === slots) {
        this.foldedPages += this.foldOldest();
        this.movedPages += this.flash.movedPages;
      }
      const slot = (this.slotOf[page] = (this.oldest + this.used++) % slots);
      this.pageIn[slot] = page;
      this.tagIn[slot] = tag;
    }
  }

  trim(firstPage: number, endPage: number): void {
    this.slotOf.fill(NONE, firstPage, endPage);
    this.flash.trim(firstPage, endPage);
  }

  /** Frees one slot, and gives the pages that it wrote to the flash: 1 or 0. */
  foldOldest(): number {
    const slot = this.oldest;
    const page = this.pageIn[slot]!;
    const pages = this.slotOf[page] === slot ? 1 : 0;
    this.flash.write(page, page + pages, this.tagIn[slot]!);
    this.oldest = (slot + 1) % this.pageIn.length;
    this.used--;
    return pages;
  }
}
