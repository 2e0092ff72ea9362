import type { Device } from '../../device/device.js';
import type { Progress } from '../../engine/engine.js';
import { isSniaSteady, SNIA_WINDOW_ROUNDS } from '../../model/results/steady-rule.js';
import type { TestStep } from '../../model/workload/steps.js';
import { totalOf } from '../status.js';

const ROUND_CAPACITIES = 0.2;
/** A purged drive runs flat until all its flash is written, and that can be twice its capacity. */
const CAPACITIES_BEFORE_JUDGING = 3;

/** One capacity: the whole drive's, since what a test leaves unused lengthens the flat start. */
export function turnoverBytes({ wholeDrive, identity }: Device, rangeBytes: readonly number[]): number {
  return (wholeDrive && identity.capacityBytes) || rangeBytes.reduce((sum, bytes) => sum + bytes, 0);
}

/** Watches a measurement for the ends of SNIA's write-saturation test: so many capacities written, or steady state. */
export class EarlyEnd {
  #roundStart: { bytes: number; ios: number; seconds: number } | undefined;
  readonly #rounds: number[] = [];
  #steady = false;

  constructor(
    private readonly ends: NonNullable<TestStep['endEarly']>,
    private readonly capacityBytes: number,
    private readonly bytesAtStart: number,
  ) {}

  reached({ jobs, seconds }: Progress): boolean {
    const now = { bytes: totalOf(jobs, ['write']).bytes, ios: totalOf(jobs).ios, seconds };
    this.#roundStart ??= now;
    const capacities = (now.bytes - this.bytesAtStart) / this.capacityBytes;
    if (now.bytes - this.#roundStart.bytes >= ROUND_CAPACITIES * this.capacityBytes) {
      this.#rounds.push((now.ios - this.#roundStart.ios) / (seconds - this.#roundStart.seconds));
      this.#roundStart = now;
      this.#steady = capacities >= CAPACITIES_BEFORE_JUDGING && isSniaSteady(this.#rounds);
    }
    return capacities >= (this.ends.capacitiesWritten ?? Infinity) || (this.ends.whenSteady && this.#steady);
  }

  /** In words, since the figures of such a test cover the whole approach and are not steady-state figures. */
  describe(): string {
    const window = this.#rounds.slice(-SNIA_WINDOW_ROUNDS);
    const iops = Math.round(window.reduce((sum, value) => sum + value, 0) / window.length);
    return this.#steady
      ? `the test ended steady at ${iops} IOPS; its figures are means from its start`
      : 'the test ended before steady state';
  }
}
