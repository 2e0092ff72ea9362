import { TraceEvent } from '../../src/model/workload/trace-event.js';

/** The block layer counts in these, whatever the drive's sector size. */
export const TRACE_SECTOR_BYTES = 512;

/** A queued request may ask for a flush before its data, or be nothing but that flush. */
export function addBlockRequest(events: TraceEvent[], request: TraceEvent, flushFirst: boolean): void {
  if (flushFirst) events.push(new TraceEvent(request.timeNs, 'flush', 0, 0, request.device, request.cpu));
  if (request.lengthBytes > 0) events.push(request);
}

/** The points in a request's life by which a trace can be read, best first. Only one counts, or I/Os would count twice. */
export const BLOCK_STAGES = ['queue', 'issue', 'completion'] as const;
export type BlockStage = (typeof BLOCK_STAGES)[number];
