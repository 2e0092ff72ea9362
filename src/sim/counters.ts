import type { Health, WriteCounter } from '../model/results/health.js';
import { GIB } from '../model/units.js';
import { PAGE_BYTES } from './flash.js';
import type { SimulatorSettings } from './settings.js';

/** The longest that the OCP specification lets a drive's logs stand still. */
const LAG_SECONDS = 600;
const MEDIA_ERRORS_PER_FAULT = 12;

/** What the drive has done, and what its logs show of that. */
export class Counters {
  hostBytes = 0;
  nandPages = 0;

  private mediaErrors = 0;
  private lagging = { refreshes: 0, hostBytes: 0, nandPages: 0 };

  constructor(private readonly settings: SimulatorSettings) {}

  damageMedia(): void {
    this.mediaErrors += MEDIA_ERRORS_PER_FAULT;
  }

  passTime(nowSeconds: number): void {
    const refreshes = Math.floor(nowSeconds / LAG_SECONDS);
    if (refreshes > this.lagging.refreshes)
      this.lagging = { refreshes, hostBytes: this.hostBytes, nandPages: this.nandPages };
  }

  health(): Partial<Health> {
    const { counters, capacity } = this.settings;
    const lags = counters.startsWith('lagging');
    const { hostBytes } = counters === 'lagging' ? this.lagging : this;
    const { nandPages } = lags ? this.lagging : this;
    const unitBytes = counters === 'coarse' ? GIB : 1;
    // Some drives leave their factory written once, and some count from 0.
    const factoryBytes = lags ? 0 : capacity;
    const counter = (bytes: number, source: string): WriteCounter => ({
      count: BigInt(Math.ceil((factoryBytes + bytes) / unitBytes)).toString(),
      unitBytes,
      source,
    });
    const nandBytes = counters === 'stuck' ? 0 : nandPages * PAGE_BYTES;
    return {
      hostWritten: counter(hostBytes, 'simulated host counter'),
      ...(counters === 'host-only'
        ? { missingReason: 'the simulated drive has no NAND counter (counters=host-only)' }
        : { nandWritten: counter(nandBytes, 'simulated NAND counter') }),
      criticalWarning: 0,
      sparePercent: 100,
      faults: { mediaErrors: this.mediaErrors },
    };
  }
}
