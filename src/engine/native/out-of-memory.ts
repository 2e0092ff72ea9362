import { RunError } from '../../model/errors.js';
import { formatBytes } from '../../model/units.js';

export function outOfMemory(bytes: number, reason: string): RunError {
  return new RunError(
    `Cannot get ${formatBytes(bytes)} of memory for I/O: ${reason}. Lower the queue depth or the block size.`,
  );
}
