import type { Distribution } from '../../model/workload/workload.js';
import type { Counter } from './counter.js';
import { Permutation } from './permutation.js';
import { type Random, scramble } from './random.js';
import { WeightedChoice } from './weighted-choice.js';
import { Zipf } from './zipf.js';

/** Draws one of the aligned places where a random I/O may start. */
export interface PlaceSource {
  /** Set by `draw`: from 0 to `count - 1`. */
  place: number;
  draw(): void;
}

interface Space {
  count: number;
  random: Random;
  /** The same for all of a stream's threads, so that they agree on the order. */
  key: number;
  /** How many places the stream has drawn without repeats. */
  drawn: Counter;
}

class Uniform implements PlaceSource {
  place = NaN;
  constructor(private readonly space: Space) {}

  draw(): void {
    const { random, count } = this.space;
    random.roll();
    this.place = Math.floor(random.fraction * count);
  }
}

class NoRepeat implements PlaceSource {
  place = NaN;
  private readonly order: Permutation;
  constructor(private readonly space: Space) {
    this.order = new Permutation(space.count);
  }

  draw(): void {
    const { drawn, count, key } = this.space;
    do drawn.read();
    while (!drawn.advance(1));
    const pass = Math.floor((drawn.value - 1) / count);
    this.order.value = drawn.value - 1 - pass * count;
    this.order.apply(key ^ scramble(pass | 0));
    this.place = this.order.value;
  }
}

class Zoned implements PlaceSource {
  place = NaN;
  private readonly choice: WeightedChoice;
  private readonly edges: Float64Array;

  constructor(
    private readonly space: Space,
    zones: Extract<Distribution, { kind: 'zoned' }>['zones'],
  ) {
    this.choice = new WeightedChoice(zones.map(({ accessPercent }) => accessPercent));
    let percent = 0;
    const ends = zones.map(({ rangePercent }) => Math.round(((percent += rangePercent) * space.count) / 100));
    this.edges = Float64Array.of(0, ...ends);
  }

  draw(): void {
    const { random, count } = this.space;
    const zone = this.choice.pick(random);
    const start = this.edges[zone]!;
    random.roll();
    this.place = Math.min(count - 1, start + Math.floor(random.fraction * (this.edges[zone + 1]! - start)));
  }
}

/** The same places are hot whatever the seed, so that a drive aged by one load is aged for the next. */
const SCATTER_KEY = 0x5ca77e12;

/** As in fio, the popular places are scattered over the range, and `center` says where the hottest one lies. */
abstract class Skewed implements PlaceSource {
  place = NaN;
  protected readonly order: Permutation;
  private readonly shift: number;

  constructor(
    protected readonly space: Space,
    hottestRank: number,
    center: number | undefined,
  ) {
    const { count } = space;
    this.order = new Permutation(count);
    this.order.value = hottestRank;
    this.order.apply(SCATTER_KEY);
    const hottest = center === undefined ? this.order.value : Math.min(count - 1, Math.floor(center * count));
    this.shift = (hottest - this.order.value + count) % count;
  }

  /** Sets `order.value`. */
  protected abstract drawRank(): void;

  draw(): void {
    this.drawRank();
    this.order.apply(SCATTER_KEY);
    const place = this.order.value + this.shift;
    this.place = place < this.space.count ? place : place - this.space.count;
  }
}

class Zipfian extends Skewed {
  private readonly zipf: Zipf;
  constructor(space: Space, theta: number, center: number | undefined) {
    super(space, 0, center);
    this.zipf = new Zipf(space.count, theta);
  }

  protected drawRank(): void {
    this.zipf.draw(this.space.random);
    this.order.value = this.zipf.rank - 1;
  }
}

/** A share `power` of the places takes a share `1 - power` of the I/O. */
class Pareto extends Skewed {
  private readonly exponent: number;
  constructor(space: Space, power: number, center: number | undefined) {
    super(space, power <= 0.5 ? 0 : space.count - 1, center);
    this.exponent = Math.log(power) / Math.log(1 - power);
  }

  protected drawRank(): void {
    const { random, count } = this.space;
    random.roll();
    const share = Math.exp(this.exponent * Math.log(random.fraction));
    this.order.value = Math.min(count - 1, Math.floor(count * share));
  }
}

/** fio's meaning: a bell whose sigma is a twelfth of the range, blurred evenly over `deviationPercent` of it. */
class Normal extends Skewed {
  private readonly blur: number;
  constructor(space: Space, deviationPercent: number, center: number | undefined) {
    super(space, Math.floor(space.count / 2), center);
    this.blur = Math.min(0.5, deviationPercent / 100);
  }

  protected drawRank(): void {
    const { random, count } = this.space;
    random.roll();
    const radius = Math.sqrt(-2 * Math.log(1 - random.fraction));
    random.roll();
    const bell = (radius * Math.cos(2 * Math.PI * random.fraction)) / 12;
    random.roll();
    const share = 0.5 + bell + (random.fraction - 0.5) * this.blur;
    this.order.value = Math.min(count - 1, Math.floor(count * (share - Math.floor(share))));
  }
}

export function placeSource(distribution: Distribution, space: Space): PlaceSource {
  switch (distribution.kind) {
    case 'uniform':
      return new Uniform(space);
    case 'no-repeat':
      return new NoRepeat(space);
    case 'zoned':
      return new Zoned(space, distribution.zones);
    case 'zipf':
      return new Zipfian(space, distribution.theta, distribution.center);
    case 'pareto':
      return new Pareto(space, distribution.power, distribution.center);
    case 'normal':
      return new Normal(space, distribution.deviationPercent, distribution.center);
  }
}
