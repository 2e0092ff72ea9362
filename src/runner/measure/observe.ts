import type { Measurement, Phase } from '../../engine/engine.js';
import type { TestResult } from '../../model/results/results.js';
import type { RunContext } from '../run-context.js';
import { RefreshLog } from './counter-lag.js';
import type { TestLoad } from './test-load.js';

const POWER_INTERVAL_SECONDS = 10;

export type Observations = Pick<
  TestResult,
  'counters' | 'cpuPercent' | 'powerWatts' | 'maxTemperatureCelsius'
>;

function watchPower({ sensors, clock }: RunContext): { tick(): void; meanWatts(): number | undefined } {
  let [sum, count, dueSeconds, reading] = [0, 0, 0, false];
  return {
    tick() {
      if (!sensors.readWatts || reading || clock.seconds() < dueSeconds) return;
      [reading, dueSeconds] = [true, clock.seconds() + POWER_INTERVAL_SECONDS];
      void sensors.readWatts().then((watts) => {
        reading = false;
        if (watts !== undefined) [sum, count] = [sum + watts, count + 1];
      });
    },
    meanWatts: () => (count > 0 ? sum / count : undefined),
  };
}

/**
 * Measures, with the drive's counters taken at both edges. Only counters that lag are polled in between, since on many
 * drives a health command stalls I/O and would land in the latency tail.
 */
export async function measureObserved(
  load: TestLoad,
  phase: Phase,
  context: RunContext,
  detail?: string,
): Promise<Measurement & Observations> {
  const before = context.collectsHealth ? await load.sampleCounters() : undefined;
  const cpuPercent = context.sensors.watchCpu?.();
  const power = watchPower(context);
  const { lag } = context.drive;
  const refreshes = typeof before === 'object' ? new RefreshLog(lag, before, phase.seconds) : undefined;
  const onTick: Phase['onTick'] = (progress) => {
    power.tick();
    if (load.bytesWritten() > 0) refreshes?.tick(progress.seconds, () => load.sampleCounters());
    return phase.onTick?.(progress);
  };
  const measurement = await load.measure('measure', { ...phase, onTick }, detail);
  const observed = { ...measurement, cpuPercent: cpuPercent?.(), powerWatts: power.meanWatts() };
  if (before === undefined) return observed;

  await Promise.all([lag.finish(), refreshes?.finish()]);
  const after = await load.sampleCounters();
  if (typeof before === 'string' || typeof after === 'string') {
    const detail = [before, after].find((sample) => typeof sample === 'string');
    return { ...observed, warnings: [...observed.warnings, { kind: 'waf-unavailable', detail }] };
  }
  refreshes!.see(after);
  const temperatures = [before, after].flatMap(({ health }) => health.temperatureCelsius ?? []);
  return {
    ...observed,
    counters: { before, after, lagging: refreshes!.lagging },
    maxTemperatureCelsius: temperatures.length > 0 ? Math.max(...temperatures) : undefined,
  };
}
