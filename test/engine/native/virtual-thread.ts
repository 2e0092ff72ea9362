// An I/O thread's real loop, in virtual time, over a drive whose every latency the test chooses.
import { Collector } from '../../../src/engine/native/collector.js';
import { planLoad } from '../../../src/engine/native/load-plan.js';
import { ORDER, ORDER_TIME, publish } from '../../../src/engine/native/shared/orders.js';
import { assembleThread } from '../../../src/engine/native/worker/assemble.js';
import { IO_OPERATIONS } from '../../../src/model/workload/io-record.js';
import { randomWrites } from '../../support/generator-loads.js';

const BEGIN_NS = 1e10;
/** What a look at the queues takes when it does not wait. */
const POLL_NS = 5000;

function virtualDrive(clock, latencyNsOf, ios) {
  let [inFlight, completed] = [[], []];
  return {
    queue(request) {
      const atNs = clock.nowNs - BEGIN_NS;
      const latencyNs = latencyNsOf(atNs, ios.length);
      inFlight.push({ request, endNs: clock.nowNs + latencyNs });
      ios.push({ operation: IO_OPERATIONS[request.operation], atNs, latencyNs, depth: inFlight.length });
    },
    exchange(waitNs) {
      clock.nowNs = Math.min(clock.nowNs + (waitNs || POLL_NS), ...inFlight.map(({ endNs }) => endNs));
      completed = inFlight.filter(({ endNs }) => endNs <= clock.nowNs);
      inFlight = inFlight.filter(({ endNs }) => endNs > clock.nowNs);
    },
    reap() {
      const request = completed.pop()?.request;
      if (request) request.result = request.lengthBytes;
      return request;
    },
  };
}

/** Gives the stream's result, and every I/O as the drive saw it. `latencyNsOf` is told its time and its number. */
export function runVirtually(settings, seconds, latencyNsOf, warmupSeconds = 0) {
  const openNs = BEGIN_NS + warmupSeconds * 1e9;
  const clock = { nowNs: BEGIN_NS, read() {} };
  const ios = [];
  const backend = { name: 'virtual', create: () => virtualDrive(clock, latencyNsOf, ios) };
  const platform = {
    backends: [backend],
    createClock: () => clock,
    threadCpuNs: () => 0,
    allocate: (bytes) => ({ address: 0, words: new Int32Array(bytes / 4) }),
  };
  const region = { kind: 'file', path: 'virtual', offsetBytes: 0, lengthBytes: 2 ** 30, sectorBytes: 512 };
  const job = { name: 'virtual', seed: 1, region, workload: randomWrites(settings) };
  const { orders, workers, streams } = planLoad(
    { jobs: [job] },
    backend,
    { cores: 1, ledgerBytes: Infinity },
    0,
  );
  const parts = assembleThread(workers[0], { platform, files: [], poolBytes: 0, secondNs: 1e9 });
  orders.times[ORDER_TIME.openNs] = openNs;
  orders.times[ORDER_TIME.closeNs] = openNs + seconds * 1e9;
  orders.flags[ORDER.measurement] = 1;
  publish(orders);
  parts.timekeeper.tick();
  parts.lanes[0].begin(BEGIN_NS);
  const collector = new Collector(streams[0], 1, 1, openNs);
  while (!collector.closed) parts.loop.turn();
  const counted = ios.filter(({ atNs, latencyNs }) => atNs + latencyNs < seconds * 1e9);
  return { result: collector.finish().result, ios, counted };
}
