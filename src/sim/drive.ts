import { Random } from '../engine/requests/random.js';
import { READ, TRIM, WRITE } from '../engine/requests/request-source.js';
import type { Health, WriteCounter } from '../model/results/health.js';
import { GIB } from '../model/units.js';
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

/**
 * The flash, its counters and its timing. One queue serves I/Os in order, each for a time that follows from its size
 * and from the collection that it sets off; then each takes a further latency, which overlaps with the others'.
 */
export class Drive {
  /** Set by a `device-vanished` fault, for good. */
  vanished = false;

  private flashOnceUsed: Flash | undefined;
  private busyUntilNs = NaN;
  private lastWriteEndBytes = NaN;
  private hostBytes = 0;
  private nandPages = 0;
  /** Since `passTime`. It starts as a double, so that adding to it never allocates. */
  private workNs = Number.MIN_VALUE;
  private random = new Random(0);
  private readonly heat: Heat;
  private readonly readPageNs: number;
  private readonly programNs: number;
  private readonly readCommandNs: number;
  private readonly latencyNs: number;

  constructor(readonly settings: SimulatorSettings) {
    const nsPerSecond = 1e9 / settings.speed;
    this.readPageNs = (nsPerSecond * PAGE_BYTES) / settings.read;
    this.programNs = (nsPerSecond * PAGE_BYTES) / settings.write;
    this.readCommandNs = nsPerSecond / settings.iops;
    this.latencyNs = nsPerSecond * settings.latency;
    this.heat = new Heat(settings.throttle);
  }

  /** The maps take 2 MiB for each GiB, which a plan has no use for. */
  private get flash(): Flash {
    return (this.flashOnceUsed ??= new Flash(
      this.settings.capacity,
      this.settings.op,
      this.settings.streams,
    ));
  }

  /** Each load has its own time, from 0, and its own jitter. */
  beginLoad(seed: number): void {
    this.busyUntilNs = 0;
    this.random = new Random(seed);
  }

  passTime(nowSeconds: number): void {
    this.heat.passTime(nowSeconds, this.workNs / 1e9);
    this.workNs = 0;
  }

  purge(): void {
    this.flashOnceUsed?.purge();
  }

  /** A flush from outside the load. */
  flush(): void {
    this.busyUntilNs += FLUSH_PAGES * this.programNs;
  }

  serve(command: Command): void {
    const { operation, offsetBytes, lengthBytes } = command;
    const firstPage = (offsetBytes / PAGE_BYTES) | 0;
    const endPage = ((offsetBytes + lengthBytes + PAGE_BYTES - 1) / PAGE_BYTES) | 0;
    let pages = endPage - firstPage;
    let latencyNs = this.latencyNs;
    let serviceNs = FLUSH_PAGES * this.programNs;
    if (operation === READ) {
      serviceNs = Math.max(this.readCommandNs, pages * this.readPageNs);
    } else if (operation === WRITE) {
      const flash = this.flash;
      // A write that goes on within the page where the last one ended joins it in the cache.
      if (offsetBytes === this.lastWriteEndBytes && offsetBytes !== firstPage * PAGE_BYTES) pages--;
      this.lastWriteEndBytes = offsetBytes + lengthBytes;
      flash.write(endPage - pages, endPage, command.tag);
      this.hostBytes += lengthBytes;
      this.nandPages += pages + flash.movedPages;
      serviceNs = pages * this.programNs + flash.movedPages * (this.readPageNs + this.programNs);
      serviceNs += Math.max(0, this.readCommandNs / 2 - pages * this.programNs);
      if (!command.writeThrough) latencyNs *= CACHED_WRITE_SHARE_OF_LATENCY;
    } else if (operation === TRIM) {
      // A page that is only partly trimmed keeps its data.
      this.flash.trim(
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
  }

  health(): Health | { unavailable: string } {
    const { counters, capacity, op, cycles } = this.settings;
    if (this.vanished) return { unavailable: 'the simulated drive is gone' };
    if (counters === 'none') return { unavailable: 'the simulated drive has no counters (counters=none)' };
    const unitBytes = counters === 'coarse' ? GIB : 1;
    // A drive leaves its factory written once, and a counter of 0 would mean that it does not count.
    const counter = (bytes: number, source: string): WriteCounter => ({
      count: BigInt(Math.ceil((capacity + bytes) / unitBytes)).toString(),
      unitBytes,
      source,
    });
    const nandBytes = counters === 'stuck' ? 0 : this.nandPages * PAGE_BYTES;
    return {
      collector: 'simulator',
      hostWritten: counter(this.hostBytes, 'simulated host counter'),
      ...(counters === 'host-only'
        ? { missingReason: 'the simulated drive has no NAND counter (counters=host-only)' }
        : { nandWritten: counter(nandBytes, 'simulated NAND counter') }),
      ...this.heat.health(),
      wearRange: this.flashOnceUsed?.wearRange() ?? 0,
      ratedCycles: cycles,
      rawCapacityBytes: blockCount(capacity, op) * BLOCK_BYTES,
      modelFamily: 'Simulated',
    };
  }
}
