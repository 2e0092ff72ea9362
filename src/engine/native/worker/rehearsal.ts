// V8 runs new code slowly, and boxes its numbers, until it has seen it often. So before any real I/O a thread plays a
// small copy of its lanes against a stand-in for the target, through the same code, until that no longer allocates.
import { getHeapStatistics } from 'node:v8';
import { directionPercent, DIRECTIONS, type Direction } from '../../../model/workload/directions.js';
import { IO_OPERATIONS } from '../../../model/workload/io-record.js';
import type { SizeMix, Workload } from '../../../model/workload/workload.js';
import { createSharedCounters, RequestSource, WRITE } from '../../requests/request-source.js';
import { Request, type OpenFile } from '../backend.js';
import type { Platform } from '../platform.js';
import { createLedger, createTable, type Ledger } from '../shared/ledger.js';
import { createAnswers, createOrders, ORDER, ORDER_TIME, publish, type Orders } from '../shared/orders.js';
import type { LanePlan, StreamPlan, WorkerPlan } from '../shared/plan.js';
import { createRecordRing, RecordRing } from '../shared/record-ring.js';
import { createTally } from '../shared/tally.js';
import { PAGE_BYTES } from './arena.js';
import { assembleThread, type ThreadParts } from './assemble.js';
import { needsPieces } from './pieces.js';
import { Verifier } from './verifier.js';

const TURNS_PER_ROUND = 1000;
const RARE_PATH_REPEATS = 40;
/** Deep enough that a batch is split where neighbours must be kept apart. */
const MAX_DEPTH = 3;
const RING_RECORDS = 4096;
const RANGE_BYTES = 64 * PAGE_BYTES;
/** Past 32 bits, so that V8 does not take offsets for small integers. */
const OFFSET_BYTES = 2 ** 40;
const SECOND_NS = 100_000;
/** What a round's own set-up allocates, with room to spare. One boxed number in each turn would be more. */
const QUIET_ROUND_BYTES = 12_000;
const GIVE_UP_CPU_NS = 1e9;

/** V8 drops optimised code when the last object of a shape that the code has seen is collected. */
const keptAlive: unknown[] = [];

function miniatureSizes(mix: SizeMix): SizeMix {
  if (mix.kind === 'range') return { kind: 'range', minBytes: PAGE_BYTES, maxBytes: 2 * PAGE_BYTES };
  return { kind: 'split', sizes: mix.sizes.map(({ percent }) => ({ bytes: PAGE_BYTES, percent })) };
}

/** Makes what is rare in the real workload common. */
function evenShares(workload: Workload): Partial<Workload> {
  const used = DIRECTIONS.filter((direction) => directionPercent(workload, direction) > 0);
  const share = (direction: Direction): number => (used.includes(direction) ? 100 / used.length : 0);
  return {
    writePercentage: share('write'),
    trimPercentage: share('trim'),
    percentRandom: workload.percentRandom && 50,
    dedupePercentage: workload.dedupePercentage && 50,
  };
}

function miniatureWorkload(workload: Workload): Workload {
  const { blockSizes: sizes, rateLimit, think, strideBytes, ioLimitBytes, flushEveryWrites } = workload;
  return {
    ...workload,
    ...evenShares(workload),
    blockSizeBytes: sizes ? 2 * PAGE_BYTES : PAGE_BYTES,
    blockSizes: sizes && {
      read: miniatureSizes(sizes.read),
      write: miniatureSizes(sizes.write),
      trim: miniatureSizes(sizes.trim),
    },
    alignmentBytes: PAGE_BYTES,
    strideBytes: strideBytes && PAGE_BYTES,
    ioLimitBytes: ioLimitBytes === undefined ? undefined : 2 ** 52,
    rateLimit: rateLimit && {
      ...rateLimit,
      perSecond: 300_001 * (rateLimit.unit === 'ios' ? 1 : PAGE_BYTES),
    },
    think: think && { seconds: 1e-6, burstIos: 3 },
    flushEveryWrites: flushEveryWrites && 50,
    delaySeconds: workload.delaySeconds && 1e-4,
    runSeconds: workload.runSeconds && 1e6,
    // It would end the lane with the first measurement. This takes the same paths.
    ...(workload.flushAtEnd && { flushAtEnd: false, runSeconds: 1e6 }),
  };
}

/** Hash tables so small that they overflow. */
function miniatureLedger(real: Ledger): Ledger {
  const ledger = createLedger(RANGE_BYTES, PAGE_BYTES, Infinity);
  return real.tables[0]!.keys
    ? { ...ledger, tables: [createTable(16, true), createTable(32, true)] }
    : ledger;
}

function miniature({ stream, depth }: LanePlan): LanePlan {
  const copy: StreamPlan = {
    ...stream,
    workload: miniatureWorkload(stream.workload),
    region: { ...stream.region, offsetBytes: OFFSET_BYTES, lengthBytes: RANGE_BYTES },
    order: stream.order && { ...stream.order, firstOffsetBytes: stream.order.firstOffsetBytes && PAGE_BYTES },
    threads: Math.min(2, stream.threads),
    counters: createSharedCounters(),
    feed: stream.feed && { ...stream.feed, ring: createRecordRing(RING_RECORDS) },
    recording: stream.recording && createRecordRing(2 * RING_RECORDS),
    ledger: stream.ledger && miniatureLedger(stream.ledger),
  };
  return { stream: copy, thread: 0, depth: Math.min(depth, MAX_DEPTH), tally: createTally(MAX_DEPTH) };
}

/** Does the main thread's part for one lane: fills its feed, a little short of a round, and empties its recording. */
function serve({ feed, recording, readsBack }: StreamPlan, elapsedNs: number): void {
  if (recording) for (const ring = new RecordRing(recording); ring.pop(););
  if (!feed) return;
  const ring = new RecordRing(feed.ring);
  for (let index = RING_RECORDS - ring.room(); index < TURNS_PER_ROUND - 2; index++) {
    ring.timeNs = elapsedNs + index * 2000;
    ring.operation = readsBack ? 0 : index % 64 < IO_OPERATIONS.length ? index % 64 : index % 2;
    ring.offsetBytes = 0;
    ring.lengthBytes = PAGE_BYTES;
    ring.push();
  }
}

function orderMeasurement({ clock }: ThreadParts, orders: Orders, lengthNs: number): void {
  orders.times[ORDER_TIME.openNs] = clock.nowNs;
  orders.times[ORDER_TIME.closeNs] = clock.nowNs + lengthNs;
  orders.flags[ORDER.measurement]!++;
  publish(orders);
}

/** V8 throws optimised code away when it meets a path that it has not seen, so the rare ones go first. */
function playRarePaths(parts: ThreadParts, orders: Orders): void {
  for (let repeat = 0; repeat < RARE_PATH_REPEATS; repeat++) {
    orderMeasurement(parts, orders, 1.5 * SECOND_NS);
    do {
      parts.backend.exchange(SECOND_NS / 2);
      parts.timekeeper.tick();
    } while (parts.timekeeper.nextEdgeNs < Infinity);
  }
}

/** The stand-in keeps no data, so a block that passes its check is met only here. */
function playIntactBlocks(real: Ledger): void {
  const memory = { address: OFFSET_BYTES, words: new Int32Array(PAGE_BYTES / 4) };
  const ledger = structuredClone(miniatureLedger(real));
  const verifier = new Verifier(ledger, OFFSET_BYTES, PAGE_BYTES, [memory]);
  const request = new Request(0, 0);
  request.operation = WRITE;
  request.offsetBytes = OFFSET_BYTES;
  request.lengthBytes = PAGE_BYTES;
  for (let turn = 0; turn < TURNS_PER_ROUND; turn++) {
    verifier.enter(request);
    verifier.check(request);
  }
  keptAlive.push(verifier, request);
}

function playRound(parts: ThreadParts, orders: Orders, sources: readonly RequestSource[]): void {
  for (let turn = 0; turn < TURNS_PER_ROUND; turn++) {
    if (turn % (TURNS_PER_ROUND / 2) === 0) orderMeasurement(parts, orders, 4 * SECOND_NS);
    parts.loop.turn();
    // The real range and sizes take the arithmetic past 32 bits, where the miniature's do not.
    for (let index = 0; index < sources.length; index++) sources[index]!.next();
  }
}

export function rehearse(real: WorkerPlan, realFiles: readonly OpenFile[], platform: Platform): void {
  const kinds = real.lanes.map(({ stream }) =>
    JSON.stringify([{ ...stream.workload, placement: !stream.placement }, !stream.feed, !stream.recording]),
  );
  const isFirstOfKind = (_: unknown, index: number): boolean => kinds.indexOf(kinds[index]!) === index;
  const distinct = real.lanes.filter(isFirstOfKind);
  const files = realFiles.filter(isFirstOfKind).map((file) => platform.openStandIn(file));
  // Cloned, as the real one was on its way here: V8 gives cloned objects other shapes than literals.
  const plan = structuredClone({
    ...real,
    lanes: distinct.map(miniature),
    orders: createOrders(),
    answers: createAnswers(),
  });
  const sources = distinct
    .filter(({ stream }) => !stream.feed)
    .map(
      ({ stream: { workload, region } }) =>
        new RequestSource({ ...workload, ioLimitBytes: undefined }, region.lengthBytes, 0),
    );
  // The stand-in fails trims and keeps no data.
  const parts = assembleThread(plan, {
    platform,
    files,
    poolBytes: 0,
    secondNs: SECOND_NS,
    inPieces: needsPieces(real),
    onFault() {},
  });
  const beginNs = parts.clock.nowNs;
  const giveUpNs = platform.threadCpuNs() + GIVE_UP_CPU_NS;
  playRarePaths(parts, plan.orders);
  for (const { stream } of distinct) if (stream.ledger) playIntactBlocks(stream.ledger);
  for (const lane of parts.lanes) lane.begin(beginNs);
  for (let quiet = false; !quiet && platform.threadCpuNs() < giveUpNs;) {
    if (Atomics.load(real.orders.flags, ORDER.stop) === 1) break;
    for (const { stream } of plan.lanes) serve(stream, parts.clock.nowNs - beginNs);
    const before = getHeapStatistics().used_heap_size;
    playRound(parts, plan.orders, sources);
    const grown = getHeapStatistics().used_heap_size - before;
    quiet = grown >= 0 && grown < QUIET_ROUND_BYTES;
  }
  parts.loop.discardInFlight();
  parts.close();
  for (const file of files) file.close();
  keptAlive.push(plan, parts, sources);
}
