// blkparse's default text: `8,0  3  12  0.023982878  1867  Q  WS 592294240 + 8 [name]`.
import { InputError } from '../../src/model/errors.js';
import { MAX_TRACED_BYTES, TraceEvent } from '../../src/model/workload/trace-event.js';
import { addBlockRequest, type BlockStage, TRACE_SECTOR_BYTES } from './block-request.js';

const EVENT_START = /^\s*\d+,\d+\s/;
const EVENT =
  /^\s*(\d+,\d+)\s+(\d{1,9})\s+\d+\s+(\d{1,12})[.,](\d{1,9})\s+\d+\s+([A-Za-z]+)\s+([A-Z]+)(?:\s+(.*))?$/;
/** A flush before the request, its operation, then FUA; the letters after those do not matter here. */
const RWBS = /^(F?)([DWRFN]?)(F?)/;
const EXTENT = /^(\d+) \+ (\d+)(?:\s|$)/;
/** With no data there is only the process's name, and for a passthrough command a length before it. */
const NO_EXTENT = /^(?:\d+ )?(?:\([^)]*\) )*\[/;
const ACTIONS: Record<BlockStage, string> = { queue: 'Q', issue: 'D', completion: 'C' };
const OPERATIONS: Record<string, TraceEvent['operation']> = { D: 'trim', W: 'write', R: 'read' };

export function isBlkparse(head: string): boolean {
  return head.split('\n').some((line) => EVENT.test(line));
}

/** Adds the line's event, if it is of this stage. Headings and blkparse's summary are passed over. */
export function parseBlkparseLine(line: string, events: TraceEvent[], stage: BlockStage): void {
  const match = EVENT.exec(line);
  if (!match) {
    if (EVENT_START.test(line)) throw new InputError("this is not an event in blkparse's default format.");
    return;
  }
  const [, device, cpu, seconds, fraction, action, rwbs, details = ''] = match;
  if (action !== ACTIONS[stage]) return;
  const [, flushFirst, letter, forced] = RWBS.exec(rwbs!)!;
  const operation = OPERATIONS[letter!];
  const [extent, sector = 0, sectors = 0] = EXTENT.exec(details) ?? [];
  const lengthBytes = operation ? Number(sectors) * TRACE_SECTOR_BYTES : 0;
  const offsetBytes = lengthBytes === 0 ? 0 : Number(sector) * TRACE_SECTOR_BYTES;
  if (
    !(extent || NO_EXTENT.test(details)) ||
    lengthBytes > MAX_TRACED_BYTES ||
    !Number.isSafeInteger(offsetBytes + lengthBytes)
  )
    throw new InputError(`this ${stage} event has no valid "sector + length".`);
  const request = new TraceEvent(
    Number(seconds) * 1e9 + Number(fraction!.padEnd(9, '0')),
    operation ?? 'flush',
    offsetBytes,
    lengthBytes,
    device!,
    Number(cpu),
    forced === 'F',
  );
  addBlockRequest(events, request, flushFirst === 'F');
}
