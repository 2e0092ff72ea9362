/**
 * A count that a stream's threads advance together, exact up to 2^53.
 *
 * 64-bit atomics would allocate a BigInt, so only the low 32 bits are shared. Each thread extends them from the last
 * value that it saw, which holds as long as it looks once in every 2^32 counts.
 */
export class Counter {
  /** As of the last `read` or `advance`. */
  value = NaN;
  private low = 0;

  /** Without `shared`, one thread has the count to itself. */
  constructor(
    private readonly shared: Int32Array | undefined,
    private readonly index: number,
  ) {
    this.value = 0;
  }

  read(): void {
    if (this.shared === undefined) return;
    const low = Atomics.load(this.shared, this.index);
    this.value += (low - this.low) >>> 0;
    this.low = low;
  }

  /** False when another thread moved the count since `read`: read and try again. */
  advance(amount: number): boolean {
    const low = (this.low + amount) | 0;
    const shared = this.shared;
    if (shared !== undefined && Atomics.compareExchange(shared, this.index, this.low, low) !== this.low) {
      return false;
    }
    this.low = low;
    this.value += amount;
    return true;
  }
}
