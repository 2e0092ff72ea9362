import { Random } from '../engine/requests/random.js';
import { READ, TRIM, WRITE } from '../engine/requests/request-source.js';
import type { Health } from '../model/results/health.js';
import type { Clock } from '../system/clock.js';
import { Cache } from './cache.js';
import { Counters } from './counters.js';
import { BLOCK_BYTES, blockCount, Flash, PAGE_BYTES } from './flash.js';
import { Heat } from './heat.js';
import type { SimulatorSettings } from './settings.js';

/** After READ, WRITE and TRIM in IO_OPERATIONS. */
export const FLUSH = 3;

/** One I/O. The same object is used for each, since a number passed to a call may be allocated. */
export interface Command {
  operation: number;
  /** From the start of the drive. */
  offsetBytes: number;
  lengthBytes: number;
  tag: number;
  writeThrough: boolean;
  issuedNs: number;
  /** Set by `serve`. */
  doneNs: number;
}

const CACHED_WRITE_SHARE_OF_LATENCY = 0.25;
const TRIMMED_PAGES_PER_PROGRAM = 256;
const FLUSH_PAGES = 32;
const JITTER_SHARE = 0.15;
const CACHE_SPEEDUP = 4;
/** How long after its last I/O the drive takes itself to be idle. */
const IDLE_AFTER_NS = 0.5e9;

/**
 * The flash, its counters and its timing. One queue serves I/Os in order, each for a time that follows from its size
 * and from the collection that it sets off; then each takes a further latency, which overlaps with the others'.
 */
export class Drive {
  /** Set by a `device-vanished` fault, for good. */
  vanished = false;
  readonly counters: Counters;

  private flashOnceUsed: Flash | undefined;
  private cache: Cache | undefined;
  private loadStartSeconds = 0;
  private busyUntilNs = NaN;
  /** From when there is time for work of its own. */
  private idleFromNs = Infinity;
  private lastWriteEndBytes = NaN;
  /** Since `passTime`. It starts as a double, so that adding to it never allocates. */
  private workNs = Number.MIN_VALUE;
  private random = new Random(0);
  private readonly heat: Heat;
  private readonly readPageNs: number;
  private readonly programNs: number;
  private readonly moveNs: number;
  private readonly idleBlocks: number;
  private readonly worksWhileIdle: boolean;
  private readonly readCommandNs: number;
  private readonly latencyNs: number;

  constructor(
    readonly settings: SimulatorSettings,
    private readonly clock: Clock,
  ) {
    const nsPerSecond = 1e9 / settings.speed;
    this.readPageNs = (nsPerSecond * PAGE_BYTES) / settings.read;
    this.programNs = (nsPerSecond * PAGE_BYTES) / settings.write;
    this.readCommandNs = nsPerSecond / settings.iops;
    this.latencyNs = nsPerSecond * settings.latency;
    this.moveNs = this.readPageNs + this.programNs;
    this.idleBlocks = Math.floor((settings.idle ?? 0) / BLOCK_BYTES);
    this.worksWhileIdle = Boolean(settings.idle || settings.cache);
    this.counters = new Counters(settings);
    this.heat = new Heat(settings.throttle);
  }

  /** The maps take 2 MiB for each GiB, which a plan has no use for. */
  private get flash(): Flash {
    if (this.flashOnceUsed) return this.flashOnceUsed;
    const { capacity, op, streams, collector, cache = 0 } = this.settings;
    const flash = (this.flashOnceUsed = new Flash(capacity, op, streams, collector));
    if (cache >= PAGE_BYTES) this.cache = new Cache(cache, capacity, flash);
    return flash;
  }

  /** Each load has its own time, from 0, and its own jitter. */
  beginLoad(seed: number): void {
    this.idleFromNs -= (this.clock.seconds() - this.loadStartSeconds) * 1e9;
    this.loadStartSeconds = this.clock.seconds();
    this.busyUntilNs = 0;
    this.random = new Random(seed);
  }

  passTime(): void {
    this.catchUp();
    this.heat.passTime(this.clock.seconds(), this.workNs / 1e9);
    this.workNs = 0;
  }

  purge(): void {
    this.flashOnceUsed?.purge();
    this.cache?.purge();
  }

  /** A flush from outside the load. */
  flush(): void {
    this.busyUntilNs += FLUSH_PAGES * this.programNs;
  }

  serve(command: Command): void {
    const { operation, offsetBytes, lengthBytes } = command;
    if (this.idleFromNs < command.issuedNs) this.workWhileIdle(command.issuedNs);
    const firstPage = (offsetBytes / PAGE_BYTES) | 0;
    const endPage = ((offsetBytes + lengthBytes + PAGE_BYTES - 1) / PAGE_BYTES) | 0;
    let pages = endPage - firstPage;
    let latencyNs = this.latencyNs;
    let serviceNs = FLUSH_PAGES * this.programNs;
    if (operation === READ) {
      serviceNs = Math.max(this.readCommandNs, pages * this.readPageNs);
    } else if (operation === WRITE) {
      const { flash, cache, counters } = this;
      // A write that goes on within the page where the last one ended joins it in the cache.
      if (offsetBytes === this.lastWriteEndBytes && offsetBytes !== firstPage * PAGE_BYTES) pages--;
      this.lastWriteEndBytes = offsetBytes + lengthBytes;
      (cache ?? flash).write(endPage - pages, endPage, command.tag);
      const { movedPages } = cache ?? flash;
      const foldedPages = cache ? cache.foldedPages : 0;
      counters.hostBytes += lengthBytes;
      counters.nandPages += pages + foldedPages + movedPages;
      const programNs = (cache ? Math.max(pages / CACHE_SPEEDUP, foldedPages) : pages) * this.programNs;
      serviceNs = programNs + movedPages * this.moveNs;
      serviceNs += Math.max(0, this.readCommandNs / 2 - programNs);
      if (!command.writeThrough) latencyNs *= CACHED_WRITE_SHARE_OF_LATENCY;
    } else if (operation === TRIM) {
      // A page that is only partly trimmed keeps its data.
      const { flash, cache } = this;
      (cache ?? flash).trim(
        Math.ceil(offsetBytes / PAGE_BYTES),
        Math.floor((offsetBytes + lengthBytes) / PAGE_BYTES),
      );
      serviceNs = this.readCommandNs + (pages * this.programNs) / TRIMMED_PAGES_PER_PROGRAM;
    }
    // Leading zeros are geometric, so with a fraction added this is nearly exponential, mean 1.5, without a logarithm.
    const bits = this.random.int32();
    const jitter = (Math.clz32(bits) + (bits & 255) / 256) / 1.5;
    this.busyUntilNs = Math.max(this.busyUntilNs, command.issuedNs) + serviceNs * this.heat.slowdown;
    this.workNs += serviceNs;
    command.doneNs = this.busyUntilNs + latencyNs * (1 + JITTER_SHARE * (jitter - 1));
    if (this.worksWhileIdle) this.idleFromNs = command.doneNs + IDLE_AFTER_NS;
  }

  health(): Health | { unavailable: string } {
    const { counters, capacity, op, cycles } = this.settings;
    if (this.vanished) return { unavailable: 'the simulated drive is gone' };
    if (counters === 'none') return { unavailable: 'the simulated drive has no counters (counters=none)' };
    this.catchUp();
    return {
      collector: 'simulator',
      ...this.counters.health(),
      ...this.heat.health(),
      wearRange: this.flashOnceUsed?.wearRange() ?? 0,
      ratedCycles: cycles,
      rawCapacityBytes: blockCount(capacity, op) * BLOCK_BYTES,
      modelFamily: 'Simulated',
    };
  }

  private catchUp(): void {
    this.workWhileIdle((this.clock.seconds() - this.loadStartSeconds) * 1e9);
    this.counters.passTime(this.clock.seconds());
  }

  /** Empties the cache, then collects ahead. A step that has begun is finished for free, as if it were suspended. */
  private workWhileIdle(untilNs: number): void {
    const { flashOnceUsed: flash, cache } = this;
    while (flash && this.idleFromNs < untilNs) {
      let programmedPages = 0;
      if (cache?.holdsPages) programmedPages = cache.foldOldest();
      else if (flash.erased.length < this.idleBlocks) flash.collectAhead();
      else return;
      this.counters.nandPages += programmedPages + flash.movedPages;
      this.idleFromNs += programmedPages * this.programNs + flash.movedPages * this.moveNs;
    }
  }
}
