import { BOUNDS } from '../../../model/input-bounds.js';
import { Pacer } from '../../requests/pacer.js';
import { requestSourceOf } from '../../requests/preparing-sources.js';
import { READ, type RequestSource, TRIM, WRITE } from '../../requests/request-source.js';
import { FLUSH, type Request } from '../backend.js';
import type { EngineClock } from '../platform.js';
import type { LanePlan } from '../shared/plan.js';
import { RecordRing } from '../shared/record-ring.js';
import { MEASURED } from '../shared/tally.js';
import type { Course } from './course.js';
import type { LaneData } from './lane-data.js';
import { Meter } from './meter.js';
import type { Verifier } from './verifier.js';

/** How soon to look again at what another thread holds up: a lock, an empty feed, a full recording. */
const RETRY_NS = 100_000;

/** Told of an I/O that failed or, with the verifier that found it, of one that read the wrong data. */
export type FaultHandler = (request: Request, verifier?: Verifier) => void;

/** One thread's part of one stream: it decides which I/O goes next, and when. */
export class Lane {
  /** When `next`, having given nothing, is worth asking again even if nothing completes. */
  wakeNs = NaN;
  /** When the replayed I/O in hand is due. */
  dueNs = NaN;
  readonly meter: Meter;
  /** A late wake-up would count as the drive's latency. */
  readonly punctual: boolean;

  /** A stack of the requests that are neither in flight nor staged. */
  private readonly idle: Request[];
  private idleCount: number;
  private inFlight = 0;
  /** Drawn, and waiting for its time or its blocks. */
  private staged: Request | undefined = undefined;
  /** `overtime`: its course has ended, and it draws no more. */
  private state: 'running' | 'overtime' | 'finished' = 'running';
  /** The measurement has closed, but for this lane, whose last flush belongs to it. */
  private closing = false;
  private writesSinceFlush = 0;
  private readonly firstIndex: number;
  private readonly regionOffsetBytes: number;
  private readonly flushEveryWrites: number;
  private readonly flushAtEnd: boolean;
  private readonly source: RequestSource;
  private readonly pacer: Pacer;
  private readonly feed: RecordRing | undefined;
  private readonly timed: boolean;
  private readonly recording: RecordRing | undefined;
  /** False on the plain path, where nothing can hold an I/O back. */
  private readonly gated: boolean;

  constructor(
    { stream, thread, tally }: LanePlan,
    private readonly requests: readonly Request[],
    private readonly data: LaneData,
    private readonly course: Course,
    private readonly clock: EngineClock,
    private readonly onFault: FaultHandler,
  ) {
    const { workload, region, seed, threads, counters, feed, recording } = stream;
    this.meter = new Meter(tally, clock);
    this.idle = requests.toReversed();
    this.idleCount = requests.length;
    this.firstIndex = requests[0]!.index;
    this.regionOffsetBytes = region.offsetBytes;
    this.flushEveryWrites = workload.flushEveryWrites ?? 0;
    this.flushAtEnd = workload.flushAtEnd ?? false;
    this.source = requestSourceOf(stream, threads > 1 ? { thread, counters } : undefined);
    this.pacer = new Pacer(workload, clock, seed, { thread, threads });
    this.punctual = this.pacer.poisson;
    this.feed = feed && new RecordRing(feed.ring);
    this.timed = feed?.keepTiming ?? false;
    this.recording = recording && new RecordRing(recording);
    this.gated =
      this.pacer.active ||
      course.active ||
      this.timed ||
      recording !== undefined ||
      data.verifier !== undefined;
    for (const request of requests) request.waitedNs = 0;
  }

  begin(beginNs: number): void {
    this.course.begin(beginNs);
    this.pacer.start(this.course.startNs - beginNs);
  }

  /** The next I/O that may be issued now, with its data in place. */
  next(): Request | undefined {
    if (this.gated && this.clock.nowNs >= this.course.endNs && this.state === 'running') this.endCourse();
    const request = this.staged ?? this.draw();
    if (request === undefined) return undefined;
    this.staged = this.gated && !this.admit(request) ? request : undefined;
    if (this.staged !== undefined) return undefined;
    this.data.attach(request, request.index - this.firstIndex);
    this.inFlight++;
    return request;
  }

  private endCourse(): void {
    this.state = 'overtime';
    if (this.staged?.operation === FLUSH) return;
    if (this.staged !== undefined) this.idle[this.idleCount++] = this.staged;
    this.staged = undefined;
  }

  private draw(): Request | undefined {
    this.wakeNs = Infinity;
    if (this.idleCount === 0) return undefined;
    const request = this.idle[this.idleCount - 1]!;
    const { source, feed } = this;
    if (this.state !== 'running') {
      if (!this.drawLast(request)) return undefined;
    } else if (this.flushEveryWrites > 0 && this.writesSinceFlush >= this.flushEveryWrites) {
      this.writesSinceFlush -= this.flushEveryWrites;
      makeFlush(request);
    } else if (feed !== undefined) {
      if (!this.drawFed(request, feed)) return undefined;
    } else if (source.next()) {
      request.operation = source.direction;
      request.offsetBytes = this.regionOffsetBytes + source.offsetBytes;
      request.lengthBytes = source.lengthBytes;
    } else if (!this.drawLast(request)) {
      return undefined;
    }
    this.idleCount--;
    return request;
  }

  private drawFed(request: Request, feed: RecordRing): boolean {
    if (!feed.pop()) {
      if (feed.exhausted()) return this.drawLast(request);
      this.wakeNs = this.clock.nowNs + RETRY_NS;
      return false;
    }
    this.dueNs = this.course.startNs + feed.timeNs;
    request.operation = feed.operation;
    request.offsetBytes = this.regionOffsetBytes + feed.offsetBytes;
    request.lengthBytes = feed.lengthBytes;
    if (feed.operation === FLUSH) makeFlush(request);
    return true;
  }

  /** There is no more to draw. Once the rest has completed, there may be a last flush; then the lane has finished. */
  private drawLast(request: Request): boolean {
    const { course, meter } = this;
    if (this.inFlight > 0 || this.state === 'finished') return false;
    if (course.takeLastFlush()) {
      makeFlush(request);
      return true;
    }
    if (this.closing) meter.close();
    meter.finish(this.state === 'overtime' ? course.endNs : 0);
    this.state = 'finished';
    return false;
  }

  private admit(request: Request): boolean {
    const { pacer, course, recording, meter } = this;
    const nowNs = this.clock.nowNs;
    const transfers = request.operation !== FLUSH;
    const paced = transfers && pacer.active;
    const dueNs = Math.max(paced ? pacer.dueNs : course.startNs, this.timed ? this.dueNs : 0);
    this.wakeNs = Math.min(dueNs, course.endNs);
    if (dueNs > nowNs) return false;
    this.wakeNs = nowNs + RETRY_NS;
    // Every request of the stream may have passed this point and not yet be recorded.
    if (recording !== undefined && meter.measuring && recording.room() <= BOUNDS.queueDepth) {
      meter.add(MEASURED.recordStalls, 1);
      return false;
    }
    if (transfers && this.data.verifier?.lock(request) === false) return false;
    if (this.timed) meter.lagged(this);
    // `issued` adds the time of issue.
    if (pacer.poisson) request.waitedNs = transfers ? -pacer.arrivalNs : -nowNs;
    if (paced) pacer.issued(request.lengthBytes);
    course.advance(request);
    return true;
  }

  /** Call with the clock just read, right before the request goes to the kernel. */
  issued(request: Request): void {
    const { recording, meter } = this;
    meter.issued(request, request.index - this.firstIndex);
    if (this.punctual) request.waitedNs = Math.round(request.waitedNs + this.clock.nowNs);
    if (recording === undefined || !meter.measuring) return;
    recording.timeNs = this.clock.nowNs;
    recording.operation = request.operation;
    recording.offsetBytes = Math.max(0, request.offsetBytes - this.regionOffsetBytes);
    recording.lengthBytes = request.lengthBytes;
    recording.push();
  }

  completed(request: Request): void {
    const { operation } = request;
    const { verifier } = this.data;
    const slot = request.index - this.firstIndex;
    if (request.result !== request.lengthBytes) this.onFault(request);
    if (verifier !== undefined && operation <= TRIM) {
      if (operation === READ) {
        if (!verifier.check(request)) this.onFault(request, verifier);
        this.meter.add(MEASURED.verifiedBytes, verifier.checkedBytes);
      }
      verifier.unlock(request);
    }
    this.meter.completed(request, slot);
    if (operation === WRITE) {
      this.data.release(slot);
      if (this.flushEveryWrites > 0) this.writesSinceFlush++;
    }
    this.idle[this.idleCount++] = request;
    if (--this.inFlight === 0 && this.pacer.active) this.pacer.drained();
  }

  openMeasurement(): void {
    this.meter.open();
    this.pacer.dropBacklog();
    if (!this.punctual) return;
    // What queued up before the measurement is not charged to it. A request that is not yet issued holds a negative.
    for (const request of this.requests) request.waitedNs = request.waitedNs < 0 ? -this.clock.nowNs : 0;
  }

  closeMeasurement(): void {
    this.closing = this.flushAtEnd && this.state !== 'finished';
    if (this.closing) this.course.endNs = Math.min(this.course.endNs, this.clock.nowNs);
    else this.meter.close();
  }
}

function makeFlush(request: Request): void {
  request.operation = FLUSH;
  request.offsetBytes = 0;
  request.lengthBytes = 0;
}
