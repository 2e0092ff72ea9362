import { directionPercent, DIRECTIONS } from '../../model/workload/directions.js';
import { meanBytes } from '../../model/workload/shape.js';
import type { Workload } from '../../model/workload/workload.js';

// Rules of thumb, with the kernel's share of each I/O. The ceiling leaves that out, and is several times higher.
const IOPS_PER_THREAD = { interrupts: 500_000, polled: 1_500_000 };
/** No flash drive answers a deep queue sooner, so the depth bounds its rate too. */
const FASTEST_LATENCY_SECONDS = 50e-6;
/** What packet headers leave of a link. */
const LINK_PAYLOAD_SHARE = 0.88;

const millions = (iops: number): string => `${(iops / 1e6).toFixed(1)} million`;

/** Whether the drive could take more of this stream than its threads can issue. */
export function hostLimit(
  workload: Workload,
  threads: number,
  linkBytesPerSecond: number,
): string | undefined {
  const { queueDepth, rateLimit, direct, poll } = workload;
  const ioBytes = DIRECTIONS.reduce(
    (sum, name) => sum + (meanBytes(workload, name) * directionPercent(workload, name)) / 100,
    0,
  );
  const driveIops = Math.min(
    (LINK_PAYLOAD_SHARE * linkBytesPerSecond) / ioBytes,
    queueDepth / FASTEST_LATENCY_SECONDS,
    rateLimit ? rateLimit.perSecond / (rateLimit.unit === 'bytes' ? ioBytes : 1) : Infinity,
  );
  const hostIops = threads * IOPS_PER_THREAD[poll ? 'polled' : 'interrupts'];
  if (!direct || workload.think || driveIops <= hostIops) return undefined;
  const issuers = threads === 1 ? 'one core issues' : `${threads} cores issue`;
  return `the drive's link has room for ${millions(driveIops)} IOPS of this test, and ${issuers} roughly ${millions(hostIops)}; give it more threads and cores${poll ? '' : ', or use --poll'}`;
}
