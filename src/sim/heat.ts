import type { Health } from '../model/results/health.js';

const IDLE_CELSIUS = 30;
/** Above idle, for a drive that works all the time at full speed. */
const BUSY_RISE_CELSIUS = 40;
const TIME_CONSTANT_SECONDS = 60;
const THROTTLED_SLOWDOWN = 2;
const RECOVERY_CELSIUS = 5;

/** The drive warms with the work that it does, and runs at half speed from its limit until it has cooled a little. */
export class Heat {
  /** What each I/O's time is multiplied by. */
  slowdown = 1;

  private celsius = IDLE_CELSIUS;
  private lastSeconds = 0;
  private throttleEvents = 0;
  private throttleSeconds = 0;

  constructor(private readonly limitCelsius: number) {}

  /** `workSeconds` is how long the I/Os since the last call would have taken at full speed. */
  passTime(nowSeconds: number, workSeconds: number): void {
    const seconds = nowSeconds - this.lastSeconds;
    if (seconds <= 0) return;
    this.lastSeconds = nowSeconds;
    const balance = IDLE_CELSIUS + BUSY_RISE_CELSIUS * Math.min(1, workSeconds / seconds);
    this.celsius = balance + (this.celsius - balance) * Math.exp(-seconds / TIME_CONSTANT_SECONDS);
    if (this.slowdown > 1) {
      this.throttleSeconds += seconds;
      if (this.celsius <= this.limitCelsius - RECOVERY_CELSIUS) this.slowdown = 1;
    } else if (this.celsius >= this.limitCelsius) {
      this.slowdown = THROTTLED_SLOWDOWN;
      this.throttleEvents++;
    }
  }

  health(): Pick<Health, 'temperatureCelsius' | 'throttleEvents' | 'throttleSeconds'> {
    return {
      temperatureCelsius: Math.round(this.celsius),
      throttleEvents: this.throttleEvents,
      throttleSeconds: Math.round(this.throttleSeconds),
    };
  }
}
