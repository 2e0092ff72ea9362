import type { FigureName } from '../../model/results/columns.js';
import { describeLink, describeSlowLink, linkBytesPerSecond } from '../../model/results/drive-setup.js';
import type { WarningKind } from '../../model/results/warnings.js';
import { KIB } from '../../model/units.js';
import type { Drive, Measurement } from '../cohort/cohort.js';

/** Packet headers and flow control leave data about this share of a link. */
const LINK_PAYLOAD_SHARE = 0.85;
const BUSY_HOST_PERCENT = 90;
/** A system call, an interrupt and a wake-up from idle can take this long together. */
const HOST_LATENCY_MS = 0.02;

function linkCause(
  { run }: Drive,
  { shape }: Measurement,
  column: FigureName,
  claimed: number,
): string | undefined {
  const link = run.device.setup?.link;
  if (!link) return undefined;
  const ioBytes = KIB * (shape['Access Size'] ?? 0);
  const claimedBytes =
    column === 'MB/sec Total' ? claimed * 1e6 : column === 'IOPS Total' ? claimed * ioBytes : 0;
  const carried = LINK_PAYLOAD_SHARE * linkBytesPerSecond(link);
  if (claimedBytes <= carried) return undefined;
  const state = describeSlowLink(link) ?? `it is ${describeLink(link)}`;
  return `The link could be the cause: ${state}, and carries about ${Math.round(carried / 1e6)} MB/s as it is.`;
}

/** What, other than the drive, could have kept a figure from its claim. */
export function causesOfMiss(drive: Drive, test: Measurement, column: FigureName, claimed: number): string[] {
  const has = (wanted: WarningKind): boolean =>
    [...test.warnings, ...drive.warnings].some(({ kind }) => kind === wanted);
  const busyPercent = test.figures['CPU Util'] ?? 0;
  const host = [
    busyPercent >= BUSY_HOST_PERCENT && `its CPUs were ${busyPercent.toFixed(0)}% busy`,
    has('depth-not-reached') && 'the queue was not kept full',
    has('backend-fallback') && 'it gave a slower I/O path',
    has('throttled') && 'its cooling let the drive throttle',
    ['directory', 'file'].includes(drive.run.device.kind) && 'the I/O went through a filesystem',
    !drive.simulated &&
      column === 'Avg Latency Total' &&
      test.figures[column]! - claimed <= HOST_LATENCY_MS &&
      'its own handling of an I/O can take as long as the gap',
  ].filter(Boolean);
  return [
    has('cpu-bound') &&
      "drivescore's own CPU could be the cause: an I/O thread was never idle. Give it more cores.",
    linkCause(drive, test, column, claimed),
    host.length > 0 && `The host could be the cause: ${host.join(', ')}.`,
  ].filter((cause) => typeof cause === 'string');
}
