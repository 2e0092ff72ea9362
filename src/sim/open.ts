import type { Device, DeviceOptions } from '../device/device.js';
import type { Engine } from '../engine/engine.js';
import type { Clock } from '../system/clock.js';
import { VirtualClock } from './clock.js';
import { createSimulatedDevice } from './device.js';
import { Drive } from './drive.js';
import { createSimulatedEngine } from './engine.js';
import { parseSimulatorTarget } from './settings.js';

/** A simulated SSD, fresh from its factory. The same target and seed give the same figures. */
export function openSimulator(
  target: string,
  options: DeviceOptions,
  seed: number,
): { device: Device; engine: Engine; clock: Clock } {
  const clock = new VirtualClock();
  const drive = new Drive(parseSimulatorTarget(target), clock);
  return {
    device: createSimulatedDevice(target, drive, options),
    engine: createSimulatedEngine(drive, clock, seed),
    clock,
  };
}
