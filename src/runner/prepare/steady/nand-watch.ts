import { counterGrowth, ratioOf, uncertainty } from '../../../analysis/figures/counters.js';
import type { Device } from '../../../device/device.js';
import type { ActiveLoad } from '../../../engine/engine.js';
import type { Health } from '../../../model/results/health.js';
import { totalOf } from '../../status.js';

/** A round's figure that is less sure than this cannot show a trend of a few percent. */
const MOST_UNCERTAINTY = 0.01;

/** Write amplification round by round. It shows a drift that a drive held back by its bus or host hides in its IOPS. */
export class NandWatch {
  /** Of the last rounds in a row for which the counters were fine enough. */
  amplifications: number[] = [];
  #last: { health: Health; writtenBytes: number } | undefined;

  constructor(private readonly readHealth: Device['readHealth']) {}

  /** Call at the start, and at the end of each round. */
  async read(active: ActiveLoad): Promise<void> {
    if (this.#last && !this.#last.health.nandWritten) return;
    const health = await this.readHealth();
    const writtenBytes = totalOf(active.progress().jobs, ['write']).bytes;
    const [last, now] = [this.#last, 'unavailable' in health ? undefined : { health, writtenBytes }];
    this.#last = now;
    const value = last && now && amplification(last.health, now.health, writtenBytes - last.writtenBytes);
    this.amplifications = value === undefined ? [] : [...this.amplifications, value];
  }
}

function amplification(before: Health, after: Health, writtenBytes: number): number | undefined {
  if (!before.nandWritten || !after.nandWritten) return undefined;
  const nand = counterGrowth('NAND', before.nandWritten, after.nandWritten, writtenBytes);
  // Counters that are refreshed only now and then at least lag together.
  const host =
    before.hostWritten && after.hostWritten
      ? counterGrowth('host', before.hostWritten, after.hostWritten, writtenBytes)
      : { bytes: writtenBytes, slackBytes: 0 };
  if (typeof nand === 'string' || typeof host === 'string') return undefined;
  const ratio = ratioOf(nand, host);
  return uncertainty(ratio) <= MOST_UNCERTAINTY ? ratio.value : undefined;
}
