import { directionPercent, DIRECTIONS } from '../../model/workload/directions.js';
import { deriveSeed } from '../../model/workload/seed.js';
import type { Workload } from '../../model/workload/workload.js';
import { Counter } from './counter.js';
import { placeSource, type PlaceSource } from './distributions.js';
import { Random } from './random.js';
import { grainBytes, SizeSource } from './sizes.js';
import { WeightedChoice } from './weighted-choice.js';

/** Indexes into DIRECTIONS and IO_OPERATIONS. */
export const READ = 0;
export const WRITE = 1;
export const TRIM = 2;

/** A cursor for each direction comes last. */
const [DRAWN, ISSUED, CURSOR] = [0, 1, 2];

/** What the threads of one stream share: the sequential cursor, the no-repeat order and the I/O limit. */
export function createSharedCounters(): Int32Array {
  return new Int32Array(new SharedArrayBuffer((CURSOR + DIRECTIONS.length) * Int32Array.BYTES_PER_ELEMENT));
}

/**
 * The I/Os of a workload, one after another, in constant memory and without allocating. The same seed gives the same
 * I/Os. The range must hold at least one block of the largest size.
 */
export class RequestSource {
  /** READ, WRITE or TRIM. */
  direction = READ;
  /** From the start of the range. */
  offsetBytes = NaN;
  lengthBytes = 0;

  /** By cursor: where the last I/O ended. */
  private readonly followOnBytes = new Float64Array(DIRECTIONS.length);
  /** A direction times this is its cursor: 0 where they share one. */
  private readonly cursorStep: number;
  private readonly random: Random;
  private readonly directions: WeightedChoice;
  private readonly seeks: WeightedChoice[];
  private readonly sizes: SizeSource[];
  /** Absent when the stream is sequential. */
  private readonly places: PlaceSource[] | undefined;
  private readonly alignmentBytes: number;
  private readonly strideBytes: number;
  /** The cursor and the limit count in grains, so that their shared 32 bits last for 2 TiB or more. */
  private readonly grainBytes: number;
  private readonly rangeGrains: number;
  private readonly limitGrains: number;
  /** Where only the offset varies, and uniformly: how many places it can take. Otherwise 0. */
  private readonly plainPlaces: number;
  private readonly cursors: Counter[];
  private readonly issued: Counter;

  /** `seed` is the stream's. Give `team` when several threads serve the stream. */
  constructor(
    workload: Workload,
    private readonly rangeBytes: number,
    seed: number,
    team?: { thread: number; counters: Int32Array },
  ) {
    const { blockSizeBytes, alignmentBytes, percentRandom = 100 } = workload;
    this.random = new Random(deriveSeed(seed, 'requests', team?.thread ?? 0));
    this.directions = new WeightedChoice(
      DIRECTIONS.map((name) => Math.max(0, directionPercent(workload, name))),
    );
    this.seeks = DIRECTIONS.map((name) => {
      const percent = workload.percentRandomByDirection?.[name] ?? percentRandom;
      return new WeightedChoice([100 - percent, percent]);
    });
    this.cursorStep = workload.cursorPerDirection ? 1 : 0;
    this.sizes = DIRECTIONS.map(
      (name) =>
        new SizeSource(
          workload.blockSizes?.[name] ?? {
            kind: 'range',
            minBytes: blockSizeBytes,
            maxBytes: blockSizeBytes,
          },
        ),
    );
    const space = {
      count: Math.floor((rangeBytes - blockSizeBytes) / alignmentBytes) + 1,
      random: this.random,
      key: deriveSeed(seed, 'places') | 0,
      drawn: new Counter(team?.counters, DRAWN),
    };
    this.places =
      workload.accessPattern === 'random'
        ? DIRECTIONS.map((name) => placeSource(workload.distribution?.[name] ?? { kind: 'uniform' }, space))
        : undefined;
    this.alignmentBytes = alignmentBytes;
    this.strideBytes = workload.strideBytes ?? 0;
    this.grainBytes = grainBytes(workload);
    this.rangeGrains = Math.floor(rangeBytes / this.grainBytes);
    this.limitGrains = (workload.ioLimitBytes ?? Infinity) / this.grainBytes;
    this.cursors = DIRECTIONS.map((_, index) => new Counter(team?.counters, CURSOR + index));
    this.issued = new Counter(team?.counters, ISSUED);
    const only = DIRECTIONS.findIndex((name) => directionPercent(workload, name) === 100);
    const varies = workload.blockSizes ?? workload.distribution ?? workload.ioLimitBytes;
    const plain = this.places && only >= 0 && percentRandom === 100 && varies === undefined;
    this.plainPlaces = plain ? space.count : 0;
    if (plain) [this.direction, this.lengthBytes] = [only, this.sizes[only]!.draw(this.random)];
  }

  /** Sets `direction`, `offsetBytes` and `lengthBytes`. False once the stream has issued its `ioLimitBytes`. */
  next(): boolean {
    if (this.plainPlaces === 0) return this.drawAll();
    const { random } = this;
    random.roll();
    this.offsetBytes = Math.floor(random.fraction * this.plainPlaces) * this.alignmentBytes;
    return true;
  }

  private drawAll(): boolean {
    this.direction = this.directions.pick(this.random);
    this.lengthBytes = this.sizes[this.direction]!.draw(this.random);
    if (this.limitGrains !== Infinity && !this.claim()) return false;
    if (this.places === undefined) {
      this.advanceCursor();
      return true;
    }
    const { followOnBytes } = this;
    const cursor = this.direction * this.cursorStep;
    if (this.seeks[this.direction]!.pick(this.random) === 1) {
      const places = this.places[this.direction]!;
      places.draw();
      this.offsetBytes = places.place * this.alignmentBytes;
    } else {
      this.offsetBytes =
        followOnBytes[cursor]! + this.lengthBytes <= this.rangeBytes ? followOnBytes[cursor]! : 0;
    }
    followOnBytes[cursor] = this.offsetBytes + (this.strideBytes > 0 ? this.strideBytes : this.lengthBytes);
    return true;
  }

  private claim(): boolean {
    const issued = this.issued;
    do {
      issued.read();
      if (issued.value >= this.limitGrains) return false;
    } while (!issued.advance((this.lengthBytes / this.grainBytes) | 0));
    return true;
  }

  /** An I/O that would pass the end of the range starts the next lap at 0. */
  private advanceCursor(): void {
    const { rangeGrains, grainBytes } = this;
    const cursor = this.cursors[this.direction * this.cursorStep]!;
    const length = this.lengthBytes / grainBytes;
    const step = this.strideBytes > 0 ? this.strideBytes / grainBytes : length;
    for (;;) {
      cursor.read();
      const position = cursor.value - Math.floor(cursor.value / rangeGrains) * rangeGrains;
      const fits = position + length <= rangeGrains;
      const left = rangeGrains - position;
      if (cursor.advance((fits ? Math.min(step, left) : left) | 0) && fits) {
        this.offsetBytes = position * grainBytes;
        return;
      }
    }
  }
}
