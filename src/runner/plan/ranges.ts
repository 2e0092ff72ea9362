import { InputError } from '../../model/errors.js';
import { formatBlockSize, formatBytes, KIB, roundDown } from '../../model/units.js';
import { type Region, shareBytes } from '../../model/workload/region.js';
import { blockSizeSteps } from '../../model/workload/shape.js';
import { ioLimitOf } from '../../model/workload/shares.js';
import type { Stream, Workload } from '../../model/workload/workload.js';

const SHARE_GRAIN_BYTES = 128 * KIB;

export type Extent = Pick<Region, 'offsetBytes' | 'lengthBytes'>;

/** As in fio, a percentage begins on the next whole block, and a size in percent stops at the end of the share. */
function rangeWithin(
  { name, workload }: Stream,
  share: Extent,
  sectorBytes: number,
  demoMode: boolean,
): Extent {
  const { startBytes = 0, startPercent = 0, lengthBytes, lengthPercent = 100, blockSizeBytes } = workload;
  const part = (percent: number): number => Math.floor((share.lengthBytes * percent) / 100);
  const smallest = Math.min(...blockSizeSteps(workload));
  const grain = workload.startAlignmentBytes ?? Math.ceil(smallest / sectorBytes) * sectorBytes;
  const start = startPercent > 0 ? Math.ceil((startBytes + part(startPercent)) / grain) * grain : startBytes;
  const room = Math.min(share.lengthBytes - start, part(lengthPercent));
  // In demo mode the share is tiny, and the range shrinks with it.
  if (room < (demoMode ? blockSizeBytes : (lengthBytes ?? blockSizeBytes))) {
    const what =
      lengthBytes === undefined ? `one ${formatBlockSize(blockSizeBytes)} block` : formatBytes(lengthBytes);
    const has = lengthPercent < 100 ? `it has ${lengthPercent}% of` : 'its share of the target is';
    throw new InputError(
      `"${name}" needs ${what}${start ? ` from offset ${formatBytes(start)}` : ''}, but ${has} ${formatBytes(share.lengthBytes)}. Use a larger target or --size, or a smaller range.`,
    );
  }
  const length = Math.min(room, lengthBytes ?? Infinity);
  return {
    offsetBytes: share.offsetBytes + start,
    lengthBytes: roundDown(length, workload.direct ? sectorBytes : 1),
  };
}

/** Where a stream lies within its region. */
export function rangeOf(
  stream: Stream,
  region: Pick<Region, 'lengthBytes' | 'sectorBytes'>,
  demoMode: boolean,
): Extent {
  const { number, of } = stream.workload.share ?? { number: 1, of: 1 };
  const lengthBytes = of === 1 ? region.lengthBytes : shareBytes(region.lengthBytes, of, SHARE_GRAIN_BYTES);
  return rangeWithin(
    stream,
    { offsetBytes: (number - 1) * lengthBytes, lengthBytes },
    region.sectorBytes,
    demoMode,
  );
}

/** The part of a region that a stream covers, and its workload with an `ioSize` in percent resolved. */
export function narrow(
  stream: Stream,
  region: Region,
  demoMode: boolean,
): { region: Region; workload: Workload } {
  const { workload } = stream;
  const { offsetBytes, lengthBytes } = rangeOf(stream, region, demoMode);
  const ioLimitBytes = ioLimitOf(workload, lengthBytes);
  return {
    region: { ...region, offsetBytes: region.offsetBytes + offsetBytes, lengthBytes },
    workload: ioLimitBytes === workload.ioLimitBytes ? workload : { ...workload, ioLimitBytes },
  };
}
