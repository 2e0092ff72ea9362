import type { Layout } from '../device/device.js';
import type { Preparation } from '../model/steps.js';
import { directionPercent, type Stream } from '../model/workload.js';
import type { Bench } from './bench.js';

/** What is known of the target's contents, and what a step therefore needs. The plan and the run share these rules. */
export class DriveState {
  #purged = false;
  #contents: 'unwritten' | 'existing' | 'filled' = 'unwritten';
  #filledWith = '';

  constructor(private readonly bench: Bench) {}

  /** As a whole SSD is treated in StorScore and by SNIA: every test starts from the same state. */
  get #startsAfresh(): boolean {
    return this.bench.device.wholeDrive && this.bench.device.identity.type === 'ssd';
  }

  needsPurge({ purge }: Pick<Preparation, 'purge'>): boolean {
    const { device, settings } = this.bench;
    return (
      settings.purge &&
      device.purgePlan !== undefined &&
      (purge ?? (device.identity.type === 'ssd' || !this.#purged))
    );
  }

  /** Ask after `laidOut`. Unwritten blocks read back without touching the media, so reads force a fill. */
  fillPasses({ initialize }: Pick<Preparation, 'initialize'>, streams: readonly Stream[]): number {
    const { settings } = this.bench;
    const stale = this.#contents !== 'filled' || this.#filledWith !== dataOf(streams);
    if (settings.initialize && (initialize ?? (this.#startsAfresh || stale))) {
      return this.#startsAfresh && !settings.demoMode ? 2 : 1;
    }
    const reads = streams.some(({ workload }) => directionPercent(workload, 'read') > 0);
    return reads && this.#contents === 'unwritten' ? 1 : 0;
  }

  needsPrecondition({ precondition }: Pick<Preparation, 'precondition'>): boolean {
    return this.bench.settings.precondition && (precondition ?? this.bench.device.identity.type === 'ssd');
  }

  purged(): void {
    this.#purged = true;
    this.#contents = 'unwritten';
  }

  laidOut(contents: Layout['contents']): void {
    if (contents !== 'kept') this.#contents = contents;
  }

  filled(streams: readonly Stream[]): void {
    this.#contents = 'filled';
    this.#filledWith = dataOf(streams);
  }

  ran(streams: readonly Stream[]): void {
    if (streams.some(({ workload }) => workload.trimPercentage > 0)) this.#contents = 'unwritten';
  }
}

/** A drive that compresses reads compressible data faster, so the fill must match the test. */
function dataOf(streams: readonly Stream[]): string {
  const levels = streams.map(({ workload }) => workload.compressibility);
  return new Set(levels).size > 1 ? levels.join() : String(levels[0] ?? 0);
}
