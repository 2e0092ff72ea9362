import type { Random } from './random.js';

/**
 * Draws rank k of 1 to `count` with probability proportional to k^-theta, exactly and without a table, by
 * rejection-inversion (Hörmann and Derflinger, 1996). H is the integral of x^-theta from 1.
 */
export class Zipf {
  /** Set by `draw`, from 1. */
  rank = NaN;
  /** The input and the output of `integrate` and `invert`. */
  private x = NaN;
  private readonly lowest: number;
  private readonly highest: number;
  private readonly squeeze: number;

  constructor(
    private readonly count: number,
    private readonly theta: number,
  ) {
    this.x = 1.5;
    this.integrate();
    this.lowest = this.x - 1;
    this.x = count + 0.5;
    this.integrate();
    this.highest = this.x;
    this.x = 2.5;
    this.integrate();
    this.x -= 2 ** -theta;
    this.invert();
    this.squeeze = 2 - this.x;
  }

  draw(random: Random): void {
    for (;;) {
      random.roll();
      const area = this.lowest + random.fraction * (this.highest - this.lowest);
      this.x = area;
      this.invert();
      const point = this.x;
      this.rank = Math.min(this.count, Math.max(1, Math.floor(point + 0.5)));
      if (this.rank - point <= this.squeeze) return;
      this.x = this.rank + 0.5;
      this.integrate();
      if (area >= this.x - Math.exp(-this.theta * Math.log(this.rank))) return;
    }
  }

  private integrate(): void {
    const rise = 1 - this.theta;
    this.x = rise === 0 ? Math.log(this.x) : Math.expm1(rise * Math.log(this.x)) / rise;
  }

  private invert(): void {
    const rise = 1 - this.theta;
    this.x = Math.exp(rise === 0 ? this.x : Math.log1p(Math.max(-1, rise * this.x)) / rise);
  }
}
