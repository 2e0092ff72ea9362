import type { Job, Totals } from '../engine/engine.js';
import { Pacer } from '../engine/requests/pacer.js';
import { requestSourceOf } from '../engine/requests/preparing-sources.js';
import { READ, type RequestSource, TRIM, WRITE } from '../engine/requests/request-source.js';
import type { StreamResult } from '../model/results/stream-result.js';
import { IO_OPERATIONS, type IoRecord } from '../model/workload/io-record.js';
import type { PerDirection } from '../model/workload/workload.js';
import type { Completions } from './completions.js';
import { type Command, type Drive, FLUSH } from './drive.js';
import { FeedSource } from './feed.js';
import { Tally } from './tally.js';
import { Verifier } from './verifier.js';

/** What the lanes of one load share. */
export interface Bus {
  readonly nowNs: number;
  readonly drive: Drive;
  readonly completions: Completions;
}

const RECORDS_PER_BATCH = 4096;

/** One job. Its threads are simulated as one, since they cost no time. */
export class Lane {
  /** When it wants to issue again without waiting for a completion, or Infinity. */
  wakeNs = 0;
  readonly command: Command;
  readonly feed: FeedSource | undefined;
  readonly verifier: Verifier | undefined;

  private readonly source: RequestSource | FeedSource;
  private readonly pacer: Pacer;
  private readonly tallies = IO_OPERATIONS.map(() => new Tally());
  private readonly depth: number;
  private readonly flushEveryWrites: number;
  /** Its own course, in the load's time. */
  private readonly startNs: number;
  private readonly endNs: number;
  private doneNs = Infinity;
  private owesLastFlush: boolean;
  private started = false;
  private inFlight = 0;
  private unflushedWrites = 0;
  private exhausted = false;
  private records: IoRecord[] | undefined;

  constructor(
    readonly job: Job,
    private readonly index: number,
    private readonly bus: Bus,
    placed: boolean,
  ) {
    const { workload, region, seed } = job;
    const { think, threads = 1, placement = 0, writeThrough } = workload;
    this.feed = job.feed && new FeedSource(job.feed, bus);
    this.source = this.feed ?? requestSourceOf(job);
    this.verifier = workload.verify ? new Verifier(job) : undefined;
    const bursts = think && { ...think, burstIos: think.burstIos * threads };
    this.pacer = new Pacer({ ...workload, think: bursts }, bus, seed);
    this.depth = workload.queueDepth;
    this.flushEveryWrites = workload.flushEveryWrites ?? -1;
    this.startNs = (workload.delaySeconds ?? 0) * 1e9;
    this.endNs = this.startNs + (workload.runSeconds ?? Infinity) * 1e9;
    this.owesLastFlush = workload.flushAtEnd === true;
    const tag = placed ? placement : 0;
    this.command = {
      operation: READ,
      offsetBytes: NaN,
      lengthBytes: 0,
      tag,
      writeThrough,
      issuedNs: NaN,
      doneNs: NaN,
    };
    this.command.offsetBytes = region.offsetBytes;
  }

  get done(): boolean {
    return this.exhausted && this.inFlight === 0 && !this.owesLastFlush;
  }

  /** Fills `share` of its queue, and asks to be woken for the rest. */
  ramp(share: number): void {
    this.fill(Math.round(share * this.depth));
    this.wakeNs = this.bus.nowNs;
  }

  /** Issues whatever is due and has room. False means that its feed needs a refill first. */
  fill(depth = this.depth): boolean {
    const { bus, feed, pacer } = this;
    this.wakeNs = Infinity;
    if (!this.started) {
      if (bus.nowNs < this.startNs) {
        this.wakeNs = this.startNs;
        return true;
      }
      this.started = true;
      if (this.startNs > 0) pacer.start();
    }
    if (bus.nowNs >= this.endNs) this.exhausted = true;
    while (this.inFlight < depth && !this.exhausted) {
      if (feed?.hungry) {
        this.wakeNs = bus.nowNs;
        return false;
      }
      const flushing = this.unflushedWrites === this.flushEveryWrites;
      const dueNs = feed ? feed.dueNs : pacer.dueNs;
      if (dueNs > bus.nowNs && !flushing) {
        this.wakeNs = Math.min(dueNs, this.endNs);
        break;
      }
      if (flushing || this.source.next()) this.issue(flushing);
      else this.exhausted = true;
    }
    if (this.exhausted && this.inFlight === 0) this.finish();
    return true;
  }

  /** For when the measurement's time is up before its own. False if it has no flush to make. */
  endWithFlush(): boolean {
    if (!this.job.workload.flushAtEnd || !this.started) return false;
    this.exhausted = true;
    this.fill();
    return true;
  }

  /** Counts the I/O that was just taken from the bus. */
  complete(): void {
    const { completions } = this.bus;
    this.tallies[completions.operation]!.count(completions);
    if (--this.inFlight === 0) this.pacer.drained();
  }

  totals(): PerDirection<Totals> {
    const { tallies } = this;
    return { read: tallies[READ]!.totals(), write: tallies[WRITE]!.totals(), trim: tallies[TRIM]!.totals() };
  }

  beginMeasurement(streamCount: number): void {
    const { writePercentage, trimPercentage } = this.job.workload;
    const shares = [
      100 - writePercentage - trimPercentage,
      writePercentage,
      trimPercentage,
      this.owesLastFlush ? 1 : this.flushEveryWrites,
    ];
    this.tallies.forEach((tally, operation) => {
      if (this.feed || shares[operation]! > 0) tally.beginMeasurement(streamCount);
    });
    this.pacer.dropBacklog();
    if (this.verifier) this.verifier.checkedBytes = 0;
    this.feed?.takeLag();
    this.records = this.job.record && [];
  }

  endSecond(): void {
    for (const tally of this.tallies) tally.endSecond();
  }

  /** Its seconds are those of the measurement in which it was under way. */
  endMeasurement(fromNs: number, toNs: number): StreamResult {
    const ownNs = Math.min(toNs, this.doneNs) - Math.max(fromNs, this.startNs);
    const seconds = Math.max(1, Math.round(ownNs > 0 ? ownNs : toNs - fromNs)) / 1e9;
    const { name, workload, seed, region, record } = this.job;
    if (this.records?.length) record?.(this.records);
    this.records = undefined;
    const [read, write, trim, flush] = this.tallies.map((tally) => tally.endMeasurement());
    return {
      ...{ name, workload, seconds, read, write, trim, seed },
      flushes: flush?.ios,
      flushLatency: flush?.latency,
      rangeBytes: region.lengthBytes,
      verifiedBytes: this.verifier?.checkedBytes,
      lag: this.feed?.takeLag(),
    };
  }

  private finish(): void {
    if (this.owesLastFlush) this.issue(true);
    else this.doneNs = Math.min(this.doneNs, this.bus.nowNs);
    this.owesLastFlush = false;
  }

  private issue(flushing: boolean): void {
    const { bus, command, source, pacer } = this;
    const operation = (command.operation = flushing ? FLUSH : source.direction);
    const offsetBytes = operation === FLUSH ? 0 : source.offsetBytes;
    command.offsetBytes = this.job.region.offsetBytes + offsetBytes;
    command.lengthBytes = operation === FLUSH ? 0 : source.lengthBytes;
    command.issuedNs = bus.nowNs;
    bus.drive.serve(command);
    if (pacer.active && !flushing) {
      if (pacer.poisson) command.issuedNs = pacer.arrivalNs;
      pacer.issued(command.lengthBytes);
    }
    bus.completions.add(command, this.index);
    this.inFlight++;
    if (flushing) this.unflushedWrites = 0;
    else if (operation === WRITE && this.flushEveryWrites > 0) this.unflushedWrites++;
    this.verifier?.observe(command);
    if (this.records !== undefined) this.record(this.records);
  }

  private record(records: IoRecord[]): void {
    const { operation, offsetBytes, lengthBytes } = this.command;
    records.push({
      timeNs: Math.round(this.bus.nowNs),
      operation: IO_OPERATIONS[operation]!,
      offsetBytes: offsetBytes - this.job.region.offsetBytes,
      lengthBytes,
    });
    if (records.length < RECORDS_PER_BATCH) return;
    this.records = [];
    this.job.record?.(records);
  }
}
