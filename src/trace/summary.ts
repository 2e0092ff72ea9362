import { BLOCK_STAGES, type BlockStage } from '../../parsers/traces/block-request.js';
import type { TraceReading } from '../../parsers/traces/trace-file.js';
import { InputError } from '../model/errors.js';
import { IO_OPERATIONS, type IoOperation } from '../model/workload/io-record.js';
import type { TraceEvent, TraceFormat } from '../model/workload/trace-event.js';
import { type Findings, readTrace } from './read.js';

/** An iolog of a file server names many files, and Tencent's trace 5,584 volumes. */
const MAX_DEVICES = 16_384;

const STAGE_NOTES: Record<BlockStage, string[]> = {
  queue: [],
  issue: [
    'The trace has no queue events, so its issue events are used: requests as they were after merging.',
  ],
  completion: [
    'The trace has only completion events, so its times and order are those at which the traced drive finished.',
  ],
};

export interface Tally {
  ios: number;
  bytes: number;
  largestBytes: number;
}

export type Tallies = Record<IoOperation, Tally>;

export interface DeviceSummary extends Tallies {
  name: string;
  /** The end of its highest I/O. */
  reachBytes: number;
}

export interface TraceSummary {
  files: string[];
  formats: TraceFormat[];
  /** How to read the same events again. */
  reading: TraceReading;
  /** From the first I/O to the last. */
  seconds: number;
  ios: number;
  /** In the order in which they first appear. */
  devices: DeviceSummary[];
  notes: string[];
}

export function emptyTallies(): Tallies {
  const entries = IO_OPERATIONS.map((operation) => [operation, { ios: 0, bytes: 0, largestBytes: 0 }]);
  return Object.fromEntries(entries) as Tallies;
}

export function addToTally(tally: Tally, bytes: number): void {
  tally.ios++;
  tally.bytes += bytes;
  tally.largestBytes = Math.max(tally.largestBytes, bytes);
}

/** Reads the whole trace once, so that any damage is found. `visit` sees each batch on the way. */
export async function summarizeTrace(
  files: string[],
  reading: TraceReading = {},
  visit?: (events: readonly TraceEvent[]) => void,
): Promise<TraceSummary> {
  const findings: Findings = { formats: new Set(), cutShort: [], backwardEvents: 0 };
  const devices = new Map<string, DeviceSummary>();
  let [ios, lastNs] = [0, 0];
  for await (const events of readTrace(files, reading, findings)) {
    for (const { device: name, operation, offsetBytes, lengthBytes } of events) {
      let device = devices.get(name);
      if (!device) {
        if (devices.size >= MAX_DEVICES)
          throw new InputError(
            `${files[0]} names over ${MAX_DEVICES} files or devices. Check that it is the right file.`,
          );
        device = { name, reachBytes: 0, ...emptyTallies() };
        devices.set(name, device);
      }
      addToTally(device[operation], lengthBytes);
      device.reachBytes = Math.max(device.reachBytes, offsetBytes + lengthBytes);
    }
    ios += events.length;
    lastNs = events.at(-1)!.timeNs;
    visit?.(events);
  }
  const formats = [...findings.formats];
  const tabular = formats.some((format) => !/^(blk|iolog)/.test(format));
  if (formats.length > 1 && (tabular || findings.formats.has('blktrace')))
    throw new InputError(
      `${files.join(', ')} mix ${tabular ? 'several kinds of' : 'binary and text'} traces, whose clocks differ. Give one kind.`,
    );
  const { stage = 'queue' } = reading;
  const isBlockTrace = formats.some((format) => format.startsWith('blk'));
  const nextStage = BLOCK_STAGES[BLOCK_STAGES.indexOf(stage) + 1];
  // Only the whole trace can tell: one CPU's file may hold nothing but completions.
  if (ios === 0 && isBlockTrace && nextStage)
    return summarizeTrace(files, { ...reading, stage: nextStage }, visit);
  if (ios === 0) {
    const advice = isBlockTrace
      ? 'Only queue (Q), issue (D) and completion (C) events count: trace with "blktrace -a queue", or with no -a.'
      : 'Check that it is the right file.';
    throw new InputError(`${files[0]} holds no I/O. ${advice}`);
  }
  const notes = findings.cutShort.map((file) => `${file} ends in the middle of a record, which is left out.`);
  notes.push(...STAGE_NOTES[stage]);
  if (findings.formats.has('tencent'))
    notes.push("The trace's times are whole seconds, so each second's I/Os come in one burst.");
  if (findings.backwardEvents > 0)
    notes.push(
      `${findings.backwardEvents.toLocaleString('en-US')} I/Os stand below later ones, and take their time. Sort the trace by time.`,
    );
  return { files, formats, reading, seconds: lastNs / 1e9, ios, devices: [...devices.values()], notes };
}
