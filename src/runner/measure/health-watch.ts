import type { Device } from '../../device/device.js';
import { healthChange } from '../../model/results/health-gate.js';
import type { Health } from '../../model/results/health.js';
import type { TestResult } from '../../model/results/results.js';

type Checked = Pick<TestResult, 'health' | 'healthDamage' | 'warnings'>;

/** Holds each test's health against the last reading, so that no preparation and no pause lies between two checks. */
export class HealthWatch {
  readonly #first: Health | undefined;
  #last: Health | undefined;

  /** `first` is absent where the drive gives no health. */
  constructor(
    private readonly device: Device,
    first: Health | undefined,
  ) {
    this.#first = this.#last = first;
  }

  /** A resumed run goes on from the readings of its finished tests. */
  passOver({ health }: TestResult): void {
    if (health && this.#last) this.#last = health.after;
  }

  async check(): Promise<Checked> {
    const [first, before] = [this.#first, this.#last];
    if (!first || !before) return { warnings: [] };
    const after = await this.device.readHealth();
    if ('unavailable' in after)
      return {
        warnings: [{ kind: 'health-changed', detail: `it could no longer be read: ${after.unavailable}` }],
      };
    this.#last = after;
    const { damage, warnings } = healthChange(first, before, after);
    return { health: { before, after }, healthDamage: damage.length > 0 ? damage : undefined, warnings };
  }
}
