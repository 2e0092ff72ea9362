import type { Job } from '../../engine/engine.js';
import { sumOf } from '../../model/sum.js';
import { KIB, roundDown } from '../../model/units.js';
import type { PlacementRoute, Region } from '../../model/workload/region.js';
import { deriveSeed } from '../../model/workload/seed.js';
import { plainWorkload, type Stream } from '../../model/workload/workload.js';
import { choosePlacement } from '../plan/placement.js';
import type { RunContext } from '../run-context.js';
import { totalOf } from '../status.js';

const FILL_BLOCK_BYTES = 128 * KIB;
const FILL_DEPTH = 32;
export const FILL_WORKLOAD = plainWorkload({
  writePercentage: 100,
  accessPattern: 'sequential',
  blockSizeBytes: FILL_BLOCK_BYTES,
  queueDepth: FILL_DEPTH,
});

function fillJobs(share: Region, stream: Stream | undefined, queueDepth: number): Omit<Job, 'seed'>[] {
  const { compressibility = 0, direct = true, placement } = stream?.workload ?? {};
  const bodyBytes = roundDown(share.lengthBytes, FILL_BLOCK_BYTES);
  const tailBytes = share.lengthBytes - bodyBytes;
  const parts = [
    { offsetBytes: share.offsetBytes, lengthBytes: bodyBytes, blockSizeBytes: FILL_BLOCK_BYTES },
    { offsetBytes: share.offsetBytes + bodyBytes, lengthBytes: tailBytes, blockSizeBytes: tailBytes },
  ];
  return parts
    .filter(({ lengthBytes }) => lengthBytes > 0)
    .map(({ blockSizeBytes, ...extent }) => ({
      name: stream?.name ?? 'fill',
      region: { ...share, ...extent },
      workload: plainWorkload({
        ...{
          writePercentage: 100,
          accessPattern: 'sequential',
          blockSizeBytes,
          compressibility,
          direct,
          placement,
        },
        queueDepth: Math.min(queueDepth, extent.lengthBytes / blockSizeBytes),
        ioLimitBytes: extent.lengthBytes,
      }),
    }));
}

export async function fill(
  shares: Region[],
  streams: readonly Stream[],
  passes: number,
  context: RunContext,
): Promise<void> {
  const { conditioner, device, status, signal } = context;
  const depth = Math.max(2, Math.floor(FILL_DEPTH / shares.length));
  // Data is filled where the test will write it: a placed stream's fill carries its tag.
  const placement: PlacementRoute | undefined = choosePlacement(streams, context)?.route;
  const passBytes = sumOf(shares, ({ lengthBytes }) => lengthBytes);
  for (let pass = 1; pass <= passes; pass++) {
    const jobs = shares
      .flatMap((share, index) => fillJobs(share, streams[index] ?? streams[0], depth))
      .map((job, index) => ({ ...job, seed: deriveSeed(context.seed, 'fill', pass, index) }));
    const detail = `pass ${pass} of ${passes}`;
    const done = (bytes: number): number => (pass - 1 + bytes / passBytes) / passes;
    status.show('fill', { detail, fraction: done(0) });
    const active = await conditioner.start({ label: 'fill', jobs, placement }, signal);
    try {
      await active.hold({
        seconds: Infinity,
        onTick: (progress) =>
          status.show('fill', { detail, progress, fraction: done(totalOf(progress.jobs).bytes) }),
      });
    } finally {
      await active.stop();
    }
  }
  await device.flush();
}
