import { KIB, MIB, roundDown } from '../../model/units.js';
import type { IoRecord } from '../../model/workload/io-record.js';
import { plainWorkload } from '../../model/workload/workload.js';
import type { Job } from '../engine.js';
import type { NativeJob } from './native-load.js';
import { blockAt, HOLDS_STAMP, type Ledger } from './shared/ledger.js';

const READ_BYTES = 128 * KIB;
const IN_FLIGHT_BYTES = 4 * MIB;
const BLOCKS_PER_BATCH = 2 ** 16;
const EMPTY_BATCH = new Uint8Array(BLOCKS_PER_BATCH);

/** Reads that cover each stamped block of a part of one table once, neighbours together. */
function stampedRuns(ledger: Ledger, table: number, first: number, readBytes: number): IoRecord[] {
  const { blockBytes } = ledger;
  const part = ledger.tables[table]!.entries.subarray(first, first + BLOCKS_PER_BATCH);
  const reads: IoRecord[] = [];
  // Most of a large ledger may be empty.
  if (Buffer.compare(part, EMPTY_BATCH) === 0) return reads;
  for (let index = 0; index < part.length; index++) {
    if (!(part[index]! & HOLDS_STAMP)) continue;
    const offsetBytes = blockAt(ledger, table, first + index) * blockBytes;
    const last = reads.at(-1);
    if (last && last.offsetBytes + last.lengthBytes === offsetBytes && last.lengthBytes < readBytes) {
      last.lengthBytes += blockBytes;
    } else {
      reads.push({ timeNs: 0, operation: 'read', offsetBytes, lengthBytes: blockBytes });
    }
  }
  return reads;
}

export async function* stampedBatches(ledger: Ledger, readBytes: number): AsyncGenerator<IoRecord[]> {
  for (const [table, { entries }] of ledger.tables.entries()) {
    for (let first = 0; first < entries.length; first += BLOCKS_PER_BATCH)
      yield stampedRuns(ledger, table, first, readBytes);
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
      poll: workload.poll,
    }),
    feed: { batches: stampedBatches(ledger, readBytes), keepTiming: false },
    readsBack: ledger,
  };
}
