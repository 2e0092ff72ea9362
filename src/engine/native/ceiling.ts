import { KIB } from '../../model/units.js';
import { plainWorkload } from '../../model/workload/workload.js';
import type { BackendName } from '../engine.js';
import { createNativeEngine } from './engine.js';
import type { NativeJob } from './native-load.js';

const DEPTH = 128;
const RANGE_BYTES = 2 ** 44;
const WARMUP_SECONDS = 0.25;

/** What one I/O thread can issue when the requests themselves cost nothing. */
export interface Ceiling {
  iopsPerThread: number;
  /** The share of one CPU that the thread got, from 0 to 1. Well below 1, the host was busy with something else. */
  cpuShare: number;
  /** `no-op`: io_uring requests that do nothing. `none`: the kernel has no such thing, and was left out. */
  requests: 'no-op' | 'none';
  queueDepth: number;
  seconds: number;
}

/** 4 KiB random reads on one thread, which reach no target. */
function costlessJob(queueDepth: number): NativeJob {
  return {
    name: 'ceiling',
    seed: 1,
    costless: true,
    region: { kind: 'block', path: '', offsetBytes: 0, lengthBytes: RANGE_BYTES, sectorBytes: 512 },
    workload: plainWorkload({
      writePercentage: 0,
      accessPattern: 'random',
      blockSizeBytes: 4 * KIB,
      queueDepth,
      threads: 1,
    }),
  };
}

/** Runs a measurement like any other: offsets, timing, histograms and series. */
export async function measureCeiling(seconds = 2, backend?: BackendName): Promise<Ceiling> {
  const engine = createNativeEngine({ backend });
  // A blocking backend has one I/O to a thread.
  const queueDepth = engine.generator.backend === 'sync' ? 1 : DEPTH;
  const jobs = [costlessJob(queueDepth)];
  const load = await engine.start({ label: 'ceiling', jobs }, new AbortController().signal);
  try {
    await load.hold({ seconds: Math.min(seconds, WARMUP_SECONDS) });
    const { generator, streams } = await load.measure({ seconds });
    const { read, busiestThreadCpu = 0 } = streams[0]!;
    return {
      iopsPerThread: Math.round((read?.ios ?? 0) / seconds),
      cpuShare: Number(busiestThreadCpu.toFixed(3)),
      requests: generator.backend === 'io_uring' ? 'no-op' : 'none',
      queueDepth,
      seconds,
    };
  } finally {
    await load.stop();
  }
}
