import type { Workload } from '../../../model/workload/workload.js';
import type { OpenFile, Request } from '../backend.js';
import type { LanePlan } from '../shared/plan.js';

/** It meets every block before any twice. */
function goesInPasses({ accessPattern, distribution }: Workload): boolean {
  return (
    accessPattern === 'sequential' ||
    Object.values(distribution ?? {}).some(({ kind }) => kind === 'no-repeat')
  );
}

/** When one lane starts and ends, and what it does between its passes and at its end. */
export class Course {
  startNs = NaN;
  endNs = NaN;
  /** False when the lane simply runs, so that the course need not be asked. */
  readonly active: boolean;

  private passLeftBytes = NaN;
  private readonly passBytes: number;
  private readonly workload: Workload;
  /** The stream's lanes that have not ended. Absent without a last flush, and once this lane has ended. */
  private lanesLeft: Int32Array | undefined;

  constructor(
    { stream: { workload, region, threads, lanesLeft }, thread }: LanePlan,
    private readonly file: OpenFile | undefined,
  ) {
    const { delaySeconds, runSeconds, flushAtEnd = false, invalidate, direct } = workload;
    // As in fio. Otherwise every pass but the first would measure the page cache.
    const invalidates = invalidate === true && !direct && thread === 0 && goesInPasses(workload);
    this.workload = workload;
    this.passLeftBytes = this.passBytes = invalidates ? region.lengthBytes / threads : Infinity;
    this.lanesLeft = flushAtEnd ? lanesLeft : undefined;
    this.active = invalidates || flushAtEnd || delaySeconds !== undefined || runSeconds !== undefined;
  }

  begin(beginNs: number): void {
    const { delaySeconds = 0, runSeconds = Infinity } = this.workload;
    this.startNs = beginNs + Math.round(delaySeconds * 1e9);
    this.endNs = this.startNs + Math.round(runSeconds * 1e9);
  }

  /** Call for each I/O, before it is issued. */
  advance({ lengthBytes }: Request): void {
    if (this.passLeftBytes < lengthBytes) {
      this.passLeftBytes = this.passBytes;
      this.file?.dropCached?.();
    }
    this.passLeftBytes -= lengthBytes;
  }

  /** Call when the lane's I/O has all completed. The last of a stream's lanes gets true, once. */
  takeLastFlush(): boolean {
    const { lanesLeft } = this;
    this.lanesLeft = undefined;
    return lanesLeft !== undefined && Atomics.sub(lanesLeft, 0, 1) === 1;
  }
}
