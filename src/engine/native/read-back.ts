import { KIB, MIB, roundDown } from '../../model/units.js';
import type { IoRecord } from '../../model/workload/io-record.js';
import { plainWorkload } from '../../model/workload/workload.js';
import type { Job } from '../engine.js';
import type { NativeJob } from './native-load.js';
import { HOLDS_STAMP, type Ledger } from './shared/ledger.js';

const READ_BYTES = 128 * KIB;
const IN_FLIGHT_BYTES = 4 * MIB;
const BLOCKS_PER_BATCH = 2 ** 16;

/** Reads that cover each stamped block once, neighbours together. */
async function* stampedRuns({ entries, blockBytes }: Ledger, readBytes: number): AsyncGenerator<IoRecord[]> {
  for (let first = 0; first < entries.length; first += BLOCKS_PER_BATCH) {
    const part = entries.subarray(first, first + BLOCKS_PER_BATCH);
    const reads: IoRecord[] = [];
    for (let block = 0; block < part.length; block++) {
      if (!(part[block]! & HOLDS_STAMP)) continue;
      const offsetBytes = (first + block) * blockBytes;
      const last = reads.at(-1);
      if (last && last.offsetBytes + last.lengthBytes === offsetBytes && last.lengthBytes < readBytes) {
        last.lengthBytes += blockBytes;
      } else {
        reads.push({ timeNs: 0, operation: 'read', offsetBytes, lengthBytes: blockBytes });
      }
    }
    yield reads;
  }
}

/** The final pass of `verify`, as a job of its own. On a synchronous backend it takes no more threads than `job`. */
export function readBackJob(
  { name, region, seed, workload }: Job,
  ledger: Ledger,
  synchronous: boolean,
): NativeJob {
  const readBytes = Math.max(ledger.blockBytes, roundDown(READ_BYTES, ledger.blockBytes));
  const depth = Math.ceil(IN_FLIGHT_BYTES / readBytes);
  return {
    name,
    region,
    seed,
    workload: plainWorkload({
      writePercentage: 0,
      accessPattern: 'random',
      blockSizeBytes: readBytes,
      queueDepth: synchronous ? Math.min(4, workload.queueDepth) : depth,
      direct: workload.direct,
      cpus: workload.cpus,
    }),
    feed: { batches: stampedRuns(ledger, readBytes), keepTiming: false },
    readsBack: ledger,
  };
}
