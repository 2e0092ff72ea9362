import type { IoSink } from '../model/workload/io-record.js';
import { IologWriter } from './iolog-writer.js';

/** Never the target's own path: on another machine, fio would replay the writes onto whatever has that name. */
const FILE_NAME_IN_LOG = 'drivescore-replay.dat';

/** Saves a stream's I/Os as a version 3 iolog. The sink never throws into the engine: `close` reports a failure. */
export function createIologRecorder(path: string): { sink: IoSink; close(): Promise<void> } {
  const writer = new IologWriter(path, 3);
  let originNs: number | undefined;
  let failure: unknown;
  let isClosed = false;
  return {
    sink(records) {
      if (failure !== undefined || isClosed) return;
      try {
        for (const record of records) {
          originNs ??= record.timeNs;
          writer.add(FILE_NAME_IN_LOG, { ...record, timeNs: record.timeNs - originNs });
        }
      } catch (error) {
        failure = error;
      }
    },
    async close() {
      if (isClosed) return;
      isClosed = true;
      if (failure !== undefined) throw failure;
      writer.finish();
    },
  };
}
