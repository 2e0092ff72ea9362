import type { Device } from '../device/device.js';
import type { Engine } from '../engine/engine.js';
import type { Health } from '../model/results/health.js';
import type { Clock } from '../system/clock.js';
import type { RunSettings } from './options.js';

/** What the host can say about itself while a test is measured. A sensor that it lacks is absent. */
export interface Sensors {
  /** Starts a reading; the result ends it and gives the percentage of all CPUs that was busy. */
  watchCpu?(): () => number | undefined;
  readWatts?(): Promise<number | undefined>;
}

/** Everything that the runner works with. It never asks what kind of device, engine or system these are. */
export interface Equipment {
  device: Device;
  /** Warms up and measures. */
  engine: Engine;
  /** Fills and preconditions. The same as `engine`, unless that is an external tool. */
  conditioner: Engine;
  clock: Clock;
  sensors: Sensors;
  settings: RunSettings;
  /** What the drive, or the device table, said before the run. */
  health?: Health;
}
