// The pass before a replay: what each stream will do, and every way in which that differs from the trace.
import { InputError } from '../model/errors.js';
import { formatBlockSize } from '../model/units.js';
import { IO_OPERATIONS, type IoOperation } from '../model/workload/io-record.js';
import type { ReplayStep } from '../model/workload/steps.js';
import type { TraceEvent } from '../model/workload/trace-event.js';
import { findTraceFiles } from './files.js';
import { Lanes } from './lanes.js';
import type { Shaping } from './shaping.js';
import { addToTally, summarizeTrace, type TraceSummary } from './summary.js';

const NAMES_IN_A_MESSAGE = 8;

type Changes = Record<IoOperation | 'unmapped' | 'aligned' | 'split' | 'forced', number>;

function notesOn(changes: Changes, step: ReplayStep, shaping: Shaping): string[] {
  const skipped = IO_OPERATIONS.map((operation): [number, string] => [
    changes[operation],
    `${operation} I/Os are skipped, ${step.skip.includes(operation) ? 'as asked' : 'because enableWrites is not set'}`,
  ]);
  const notes: [number, string][] = [
    ...skipped,
    [changes.unmapped, 'I/Os are skipped, because deviceMap leaves their devices out'],
    [
      changes.aligned,
      `I/Os are aligned: offsets down to a multiple of ${formatBlockSize(shaping.grainBytes)}, lengths up to whole sectors`,
    ],
    [
      changes.split,
      `I/Os are split: reads and writes at ${formatBlockSize(shaping.pieceBytes('read'))}, trims at ${formatBlockSize(shaping.pieceBytes('trim'))}`,
    ],
    [changes.forced, 'writes were traced with FUA, and are replayed without it'],
  ];
  return notes
    .filter(([count]) => count > 0)
    .map(([count, what]) => `${count.toLocaleString('en-US')} ${what}.`);
}

function checkDeviceMap({ deviceMap = {} }: ReplayStep, { devices }: TraceSummary): void {
  const names = devices.map(({ name }) => name);
  const unknown = Object.keys(deviceMap).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const known = names.slice(0, NAMES_IN_A_MESSAGE).map((name) => `"${name}"`);
  throw new InputError(
    `deviceMap names "${unknown}", which is not in the trace. It has ${known.join(', ')}.`,
  );
}

export async function surveyTrace(
  step: ReplayStep,
  shaping: Shaping,
): Promise<{ summary: TraceSummary; lanes: Lanes; notes: string[] }> {
  const lanes = new Lanes(step);
  const changes: Changes = {
    read: 0,
    write: 0,
    trim: 0,
    flush: 0,
    unmapped: 0,
    aligned: 0,
    split: 0,
    forced: 0,
  };

  function count(event: TraceEvent): void {
    const { operation } = event;
    const lane = shaping.isSkipped(operation) ? undefined : lanes.laneOf(event);
    if (!lane) {
      changes[shaping.isSkipped(operation) ? operation : 'unmapped']++;
      return;
    }
    const [offsetBytes, lengthBytes] = [
      shaping.scaled(event.offsetBytes),
      shaping.wholeSectors(event.lengthBytes),
    ];
    const misalignment = offsetBytes % shaping.grainBytes;
    lane.devices.add(event.device);
    addToTally(lane.tallies[operation], lengthBytes);
    if (operation === 'flush') return;
    if (misalignment > 0 || lengthBytes !== event.lengthBytes) changes.aligned++;
    if (lengthBytes > shaping.pieceBytes(operation)) changes.split++;
    if (event.forced) changes.forced++;
    if (offsetBytes === lane.lastEndBytes) lane.sequentialIos++;
    lane.lastEndBytes = offsetBytes + lengthBytes;
    lane.reachBytes = Math.max(lane.reachBytes, lane.lastEndBytes - misalignment);
  }

  const summary = await summarizeTrace(
    findTraceFiles(step.tracePaths),
    { columns: step.traceColumns },
    (events) => events.forEach(count),
  );
  checkDeviceMap(step, summary);
  const notes = [...summary.notes, ...notesOn(changes, step, shaping)];
  if (lanes.all.every(({ reachBytes }) => reachBytes === 0))
    throw new InputError(
      `no read, write or trim of ${summary.files[0]} is left to replay. ${notes.join(' ')}`.trim(),
    );
  return { summary, lanes, notes };
}
