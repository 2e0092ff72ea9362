import type { Job, Load, Progress } from '../../engine/engine.js';
import type { PurgeRecord } from '../../model/results/results.js';
import { roundDown } from '../../model/units.js';
import { isInOrder } from '../../model/workload/shape.js';
import { directionPercent } from '../../model/workload/workload.js';
import { changesDrive } from '../../model/workload/write-pattern.js';
import { totalOf } from '../status.js';
import { bytesPerFlashByte } from './steady/writers.js';

function hasCursor({ workload }: Job): boolean {
  return (
    changesDrive(workload) && isInOrder(workload) && !workload.blockSizes && !workload.cursorPerDirection
  );
}

const placeOf = ({ region }: Job): string => [region.path, region.offsetBytes, region.lengthBytes].join();

/** What only the run can know of the drive: the facts behind its `DriveState`. */
export class Wear {
  /** By loads since the last purge or fill, with a small write counted as the flash that it uses up. */
  writtenBytes = 0;
  lastPurge: PurgeRecord | undefined;
  /** Spare flash included, once the drive has shown it. */
  flashBytes: number | undefined;
  /** The drive's write amplification in the state that it is in, where rounds have shown it. */
  amplification: number | undefined;
  readonly #cursors = new Map<string, number>();

  /** After a purge or a fill. */
  reset(): void {
    this.writtenBytes = 0;
    this.amplification = undefined;
    this.#cursors.clear();
  }

  /** `writtenBytes`, with those of a load that is still running. */
  writtenWith({ jobs }: Load, progress: Progress): number {
    const bytes = jobs.map(
      ({ workload }, index) => (progress.jobs[index]?.write.bytes ?? 0) / bytesPerFlashByte(workload),
    );
    return bytes.reduce((sum, each) => sum + each, this.writtenBytes);
  }

  /** Takes note of a load that has ended. */
  note(load: Load, progress: Progress): void {
    this.writtenBytes = this.writtenWith(load, progress);
    for (const [index, job] of load.jobs.entries()) {
      const { workload, order, region } = job;
      const totals = progress.jobs[index];
      if (!totals || !hasCursor(job)) continue;
      const busy = !progress.done && !workload.rateLimit && !workload.think;
      const issuedBytes =
        totalOf([totals]).bytes + (busy ? workload.queueDepth * workload.blockSizeBytes : 0);
      const issuedShare = order?.skipReads ? 1 - directionPercent(workload, 'read') / 100 : 1;
      const reached = (order?.firstOffsetBytes ?? 0) + issuedBytes / issuedShare;
      this.#cursors.set(placeOf(job), reached % roundDown(region.lengthBytes, workload.blockSizeBytes));
    }
  }

  /** Sequential writers go on where the last ones stopped. From the start, they would rewrite the youngest data first. */
  continued(load: Load): Load {
    const jobs = load.jobs.map((job) => {
      const cursor = hasCursor(job) && !job.workload.verify && this.#cursors.get(placeOf(job));
      if (!cursor) return job;
      return {
        ...job,
        order: { ...job.order, firstOffsetBytes: roundDown(cursor, job.workload.blockSizeBytes) },
      };
    });
    return { ...load, jobs };
  }
}
