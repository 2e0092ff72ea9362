import { statfsSync } from 'node:fs';
import { errorCodeOf, IoFault, type FaultCause } from '../../../model/errors.js';
import { formatBytes, MIB } from '../../../model/units.js';
import { describeFileError } from '../../../system/file-errors.js';
import { FLUSH, type OpenFile, type Request } from '../backend.js';
import { describeIo } from '../describe-io.js';
import type { Platform } from '../platform.js';
import type { StreamPlan } from '../shared/plan.js';
import type { Mismatch } from './verifier.js';

const ADVICE: Partial<Record<FaultCause, string>> = {
  'io-error': "Look at the system's log and the drive's health.",
  'short-io': 'Check that nothing else changes the target.',
  'disk-full': 'Free some space, or test a smaller size.',
  'device-vanished': 'Check that the device is still attached.',
};

/** Some filesystems keep this much back from a write that does not fit. */
const NEARLY_FULL_BYTES = MIB;

function shortfall(file: OpenFile): string | undefined {
  const { offsetBytes, lengthBytes } = file.region;
  const sizeBytes = file.sizeBytes();
  return sizeBytes < offsetBytes + lengthBytes
    ? `It holds only ${formatBytes(sizeBytes)}, and the test reaches to ${formatBytes(offsetBytes + lengthBytes)}.`
    : undefined;
}

function isFull(path: string): boolean {
  try {
    const { bavail, bsize } = statfsSync(path);
    return bavail * bsize < NEARLY_FULL_BYTES;
  } catch {
    return false;
  }
}

export function failedIo(stream: StreamPlan, file: OpenFile, request: Request, platform: Platform): IoFault {
  const { result, lengthBytes, operation, offsetBytes } = request;
  const { region } = stream;
  const explained =
    result < 0
      ? platform.explainError(-result)
      : { text: `it moved ${result} of ${lengthBytes} bytes`, cause: 'short-io' as const };
  const shrunk = shortfall(file);
  let { cause } = explained;
  // Past its end, a device reads short and calls itself full.
  if (shrunk && region.kind === 'block') cause = 'device-vanished';
  else if (cause === 'short-io' && !shrunk && region.kind === 'file' && isFull(region.path))
    cause = 'disk-full';
  const sentences = [
    `${describeIo(operation, offsetBytes, region.path)} failed: ${explained.text}.`,
    shrunk,
    ADVICE[cause],
  ];
  return new IoFault(sentences.filter(Boolean).join(' '), {
    cause,
    stream: stream.name,
    offsetBytes: operation === FLUSH ? undefined : offsetBytes,
  });
}

export function wrongData({ name, region }: StreamPlan, { cause, offsetBytes, finding }: Mismatch): IoFault {
  return new IoFault(`The block at offset ${offsetBytes} of ${region.path} is ${finding}.`, {
    cause,
    stream: name,
    offsetBytes,
  });
}

/** Gives back any error that did not come from the operating system. */
export function failedOpen({ name, region }: StreamPlan, error: unknown): unknown {
  const code = errorCodeOf(error);
  if (code === undefined) return error;
  const cause = ['ENOENT', 'ENXIO', 'ENODEV'].includes(code) ? 'device-vanished' : 'io-error';
  return new IoFault(describeFileError('open', region.path, error), { cause, stream: name });
}

/** A write past the end of a file would grow it. */
export function checkSize({ name, region }: StreamPlan, file: OpenFile): void {
  const shrunk = shortfall(file);
  if (!shrunk) return;
  throw new IoFault(`${region.path} has shrunk. ${shrunk}`, {
    cause: region.kind === 'block' ? 'device-vanished' : 'short-io',
    stream: name,
    offsetBytes: file.sizeBytes(),
  });
}
