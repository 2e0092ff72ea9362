import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { CsvClock } from '../../parsers/traces/csv.js';
import { createTraceParser, type TraceParser, type TraceReading } from '../../parsers/traces/trace-file.js';
import { InputError } from '../model/errors.js';
import type { TraceEvent, TraceFormat } from '../model/workload/trace-event.js';
import { describeFileError } from '../system/file-errors.js';

const PIECE_BYTES = 64 * 1024;
const BATCH_EVENTS = 2048;
/** Tracers write their rows a little out of order, and some keep only whole seconds. */
const MOST_DISORDER_NS = 2e9;

/** What reading found out besides the events; whole once they have all been read. */
export interface Findings {
  formats: Set<TraceFormat>;
  cutShort: string[];
  /** Events that stand well before the one above them. */
  backwardEvents: number;
}

function piecesOf(path: string): AsyncIterable<Uint8Array> {
  const file = createReadStream(path, { highWaterMark: PIECE_BYTES });
  // pipeline() passes a failure of either stream on to whoever iterates the last.
  return /\.gz$/i.test(path)
    ? pipeline(file, createGunzip({ chunkSize: PIECE_BYTES }), () => undefined)
    : file;
}

async function* readFile(
  path: string,
  reading: TraceReading,
  clock: CsvClock,
  findings?: Findings,
): AsyncGenerator<TraceEvent[], void> {
  let parser: TraceParser | undefined;
  try {
    for await (const piece of piecesOf(path)) {
      parser ??= createTraceParser(piece, path, reading, clock);
      findings?.formats.add(parser.format);
      const events = parser.push(piece);
      if (events.length > 0) yield events;
    }
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(describeFileError('read', path, error));
  }
  // blktrace leaves an empty file for a CPU that did no I/O.
  const { events = [], isCutShort } = parser?.end() ?? {};
  if (isCutShort) findings?.cutShort.push(path);
  if (events.length > 0) yield events;
}

interface Cursor {
  source: AsyncGenerator<TraceEvent[], void>;
  events: TraceEvent[];
  index: number;
}

async function refill(cursor: Cursor): Promise<boolean> {
  cursor.events = (await cursor.source.next()).value ?? [];
  cursor.index = 0;
  return cursor.events.length > 0;
}

const dueNs = (cursor: Cursor): number => cursor.events[cursor.index]!.timeNs;

async function* mergeByTime(sources: readonly Cursor['source'][]): AsyncGenerator<TraceEvent[], void> {
  const cursors: Cursor[] = [];
  try {
    for (const source of sources) {
      const cursor = { source, events: [], index: 0 };
      if (await refill(cursor)) cursors.push(cursor);
    }
    let batch: TraceEvent[] = [];
    while (cursors.length > 0) {
      let earliest = cursors[0]!;
      for (const cursor of cursors) if (dueNs(cursor) < dueNs(earliest)) earliest = cursor;
      batch.push(earliest.events[earliest.index++]!);
      if (earliest.index === earliest.events.length && !(await refill(earliest)))
        cursors.splice(cursors.indexOf(earliest), 1);
      if (batch.length < BATCH_EVENTS && cursors.length > 0) continue;
      yield batch;
      batch = [];
    }
  } finally {
    await Promise.all(sources.map((source) => source.return()));
  }
}

/** The files' events in order of time, which starts at 0 and never goes back. Within a file, its order is kept. */
export async function* readTrace(
  files: readonly string[],
  reading: TraceReading = {},
  findings?: Findings,
): AsyncGenerator<TraceEvent[], void> {
  const clock = {};
  const sources = files.map((file) => readFile(file, reading, clock, findings));
  let originNs: number | undefined;
  let latestNs = 0;
  for await (const events of sources.length === 1 ? sources[0]! : mergeByTime(sources)) {
    originNs ??= events[0]!.timeNs;
    for (const event of events) {
      if (findings && event.timeNs - originNs < latestNs - MOST_DISORDER_NS) findings.backwardEvents++;
      event.timeNs = latestNs = Math.max(latestNs, event.timeNs - originNs);
    }
    yield events;
  }
}
