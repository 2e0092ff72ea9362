import { cpus } from 'node:os';
import { findPowerMeter } from '../device/health/power.js';
import type { Warning } from '../model/results/warnings.js';
import type { Sensors } from '../runner/equipment.js';
import type { RunSettings } from '../runner/options.js';

/** Ticks are 10 ms, so a shorter reading would be mostly rounding. */
const SHORTEST_READING_MS = 500;

function busyMs(): number {
  return cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys + times.irq, 0);
}

/** Against elapsed time, not idle ticks: Node leaves out the time that Linux counts as waiting for I/O. */
function watchCpu(): () => number | undefined {
  const [firstBusyMs, firstMs] = [busyMs(), performance.now()];
  return () => {
    const [elapsedMs, count] = [performance.now() - firstMs, cpus().length];
    if (elapsedMs < SHORTEST_READING_MS || count === 0) return undefined;
    return Math.min(100, Math.max(0, (100 * (busyMs() - firstBusyMs)) / (elapsedMs * count)));
  };
}

export async function findSensors({
  collectPower,
}: RunSettings): Promise<{ sensors: Sensors; warnings: Warning[] }> {
  if (!collectPower) return { sensors: { watchCpu }, warnings: [] };
  const meter =
    process.platform === 'linux'
      ? await findPowerMeter()
      : { unavailable: 'no system power, as that needs Linux' };
  return 'unavailable' in meter
    ? { sensors: { watchCpu }, warnings: [{ kind: 'collector-missing', detail: meter.unavailable }] }
    : { sensors: { watchCpu, readWatts: () => meter.readWatts() }, warnings: [] };
}
