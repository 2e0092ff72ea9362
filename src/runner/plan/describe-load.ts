import { formatBlockSize } from '../../model/units.js';
import { DIRECTIONS, directionPercent, type Stream, type Workload } from '../../model/workload/workload.js';

function describeWorkload(workload: Workload): string {
  const { blockSizes, blockSizeBytes, accessPattern, queueDepth, rateLimit, placement, verify } = workload;
  const mix = DIRECTIONS.flatMap((direction) => {
    const percent = directionPercent(workload, direction);
    if (percent <= 0) return [];
    return percent === 100 ? `${direction}s` : `${Number(percent.toFixed(2))}% ${direction}s`;
  });
  const rate =
    rateLimit && Number((rateLimit.perSecond / (rateLimit.unit === 'bytes' ? 1e6 : 1)).toPrecision(4));
  return [
    `${blockSizes ? 'up to ' : ''}${formatBlockSize(blockSizeBytes)} ${accessPattern} ${mix.join(' and ')} at depth ${queueDepth}`,
    rateLimit && `held to ${rate} ${rateLimit.unit === 'bytes' ? 'MB/s' : 'IOPS'}`,
    placement && `placement ${placement}`,
    verify && 'verified',
  ]
    .filter(Boolean)
    .join(', ');
}

const MOST_LINES = 8;

/** A line for each run of like streams. */
export function describeStreams(streams: readonly Stream[]): string[] {
  if (streams.length === 1) return [describeWorkload(streams[0]!.workload)];
  const runs: { first: string; last: string; words: string }[] = [];
  for (const { name, workload } of streams) {
    const words = describeWorkload(workload);
    const run = runs.at(-1);
    if (run?.words === words) run.last = name;
    else runs.push({ first: name, last: name, words });
  }
  const lines = runs.map(
    ({ first, last, words }) => `${first === last ? first : `${first} to ${last}`}: ${words}`,
  );
  return lines.length <= MOST_LINES
    ? lines
    : [...lines.slice(0, MOST_LINES - 1), `and more: ${streams.length} streams in all`];
}
