import { InputError } from '../../model/errors.js';
import { printable } from '../../model/text/printable.js';
import { formatBlockSize, formatBytes, formatSeconds } from '../../model/units.js';
import { IO_OPERATIONS } from '../../model/workload/io-record.js';
import type { TraceFormat } from '../../model/workload/trace-event.js';
import { convertTrace } from '../../trace/convert.js';
import { findTraceFiles } from '../../trace/files.js';
import { type DeviceSummary, summarizeTrace, type TraceSummary } from '../../trace/summary.js';

const FORMAT_NAMES: Record<TraceFormat, string> = {
  blktrace: 'blktrace',
  blkparse: 'blkparse text',
  iolog2: 'fio iolog version 2',
  iolog3: 'fio iolog version 3',
  msr: 'MSR Cambridge CSV',
  alibaba: 'Alibaba CSV',
  tencent: 'Tencent CSV',
  csv: 'CSV',
};

const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

function describeDevice(device: DeviceSummary): string[] {
  const rows = IO_OPERATIONS.filter((operation) => device[operation].ios > 0).map((operation) => {
    const { ios, bytes, largestBytes } = device[operation];
    const sizes = `, ${formatBytes(bytes)} in all, mean ${formatBytes(bytes / ios)}, largest ${formatBlockSize(largestBytes)}`;
    return `  ${operation.padEnd(6)}${counted(ios, 'I/O')}${operation === 'flush' ? '' : sizes}`;
  });
  return ['', `${printable(device.name)}, up to offset ${formatBytes(device.reachBytes)}`, ...rows];
}

function tellNotes({ notes }: TraceSummary): void {
  for (const note of notes) process.stderr.write(`drivescore: ${printable(note)}\n`);
}

export async function showTraceInfo(
  names: readonly string[],
  json: boolean,
  columns?: string,
): Promise<void> {
  const summary = await summarizeTrace(findTraceFiles(names), { columns });
  const { formats, files, ios, seconds, devices } = summary;
  const length = seconds > 0 ? ` in ${formatSeconds(seconds)}` : ', with no timing';
  const lines = [
    `${formats.map((format) => FORMAT_NAMES[format]).join(' and ')}, ${counted(files.length, 'file')}: ${counted(ios, 'I/O')}${length}`,
    ...devices.flatMap(describeDevice),
  ];
  tellNotes(summary);
  process.stdout.write(`${json ? JSON.stringify(summary, undefined, 2) : lines.join('\n')}\n`);
}

/** yargs makes an array of a flag that is repeated. */
export async function writeIolog(
  names: readonly string[],
  output: string | string[],
  version: 2 | 3,
  columns?: string,
): Promise<void> {
  if (typeof output !== 'string' || output === '')
    throw new InputError('Give -o once, with the file to write.');
  const summary = await convertTrace(names, output, version, columns);
  tellNotes(summary);
  process.stdout.write(`Wrote ${counted(summary.ios, 'I/O')} to ${printable(output)}\n`);
}
