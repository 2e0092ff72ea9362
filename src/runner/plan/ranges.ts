import { InputError } from '../../model/errors.js';
import { formatBlockSize, formatBytes, roundDown } from '../../model/units.js';
import type { Region } from '../../model/workload/region.js';
import type { Stream, Workload } from '../../model/workload/workload.js';

/** How much of its share a stream covers. In demo mode the share is tiny, and the range shrinks with it. */
export function rangeBytes({ name, workload }: Stream, shareBytes: number, demoMode: boolean): number {
  const { startBytes = 0, lengthBytes, blockSizeBytes } = workload;
  const room = shareBytes - startBytes;
  const needed = demoMode ? blockSizeBytes : (lengthBytes ?? blockSizeBytes);
  if (room < needed) {
    const what =
      lengthBytes === undefined ? `one ${formatBlockSize(blockSizeBytes)} block` : formatBytes(lengthBytes);
    throw new InputError(
      `"${name}" needs ${what}${startBytes ? ` from offset ${formatBytes(startBytes)}` : ''}, but its share of the target is ${formatBytes(shareBytes)}. Use a larger target or --size, or a smaller range.`,
    );
  }
  return Math.min(room, lengthBytes ?? Infinity);
}

/** The part of a share that a stream covers, and its workload with `ioSize: 'range'` resolved. */
export function narrow(
  stream: Stream,
  share: Region,
  demoMode: boolean,
): { region: Region; workload: Workload } {
  const { workload } = stream;
  const lengthBytes = roundDown(rangeBytes(stream, share.lengthBytes, demoMode), share.sectorBytes);
  const once = roundDown(lengthBytes, workload.blockSizeBytes);
  return {
    region: { ...share, offsetBytes: share.offsetBytes + (workload.startBytes ?? 0), lengthBytes },
    workload: workload.ioLimitBytes === Infinity ? { ...workload, ioLimitBytes: once } : workload,
  };
}
