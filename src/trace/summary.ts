import { InputError } from '../model/errors.js';
import { BOUNDS } from '../model/input-bounds.js';
import { IO_OPERATIONS, type IoOperation } from '../model/workload/io-record.js';
import type { TraceEvent, TraceFormat } from '../model/workload/trace-event.js';
import { type Findings, readTrace } from './read.js';

/** An iolog of a file server names many files; a replay takes as many as there may be streams. */
const MAX_DEVICES = 16 * BOUNDS.streams;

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
  visit?: (events: readonly TraceEvent[]) => void,
): Promise<TraceSummary> {
  const findings: Findings = { formats: new Set(), cutShort: [] };
  const devices = new Map<string, DeviceSummary>();
  let [ios, lastNs] = [0, 0];
  for await (const events of readTrace(files, findings)) {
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
  if (formats.length > 1 && findings.formats.has('blktrace'))
    throw new InputError(
      `${files.join(', ')} mix binary and text traces, whose clocks differ. Give one kind.`,
    );
  if (ios === 0) {
    const advice = formats.some((format) => format.startsWith('blk'))
      ? 'Only queue (Q) events count: trace with "blktrace -a queue", or with no -a.'
      : 'Check that it is the right file.';
    throw new InputError(`${files[0]} holds no I/O. ${advice}`);
  }
  const notes = findings.cutShort.map((file) => `${file} ends in the middle of a record, which is left out.`);
  return { files, formats, seconds: lastNs / 1e9, ios, devices: [...devices.values()], notes };
}
