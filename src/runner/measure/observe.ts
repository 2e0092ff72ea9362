import type { Measurement, Phase } from '../../engine/engine.js';
import type { CounterSample } from '../../model/results/health.js';
import type { TestResult } from '../../model/results/results.js';
import type { RunContext } from '../run-context.js';
import type { TestLoad } from './test-load.js';

const POWER_INTERVAL_SECONDS = 10;

export type Observations = Pick<
  TestResult,
  'counters' | 'cpuPercent' | 'powerWatts' | 'maxTemperatureCelsius'
>;

/** I/O goes on while the drive is asked, so its answer belongs somewhere between two of the engine's counts. */
async function sampleCounters(
  load: TestLoad,
  { device, clock }: RunContext,
): Promise<CounterSample | string> {
  const [firstBytes, firstSeconds] = [load.bytesWritten(), clock.seconds()];
  const health = await device.readHealth();
  const [lastBytes, lastSeconds] = [load.bytesWritten(), clock.seconds()];
  if ('unavailable' in health) return health.unavailable;
  return {
    health,
    applicationBytes: (firstBytes + lastBytes) / 2,
    applicationSlackBytes: (lastBytes - firstBytes) / 2,
    atSeconds: (firstSeconds + lastSeconds) / 2,
  };
}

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
 * Measures, with the drive's counters taken at both edges. The drive is not polled in between, since on many drives
 * a health command stalls I/O and would land in the latency tail.
 */
export async function measureObserved(
  load: TestLoad,
  phase: Phase,
  context: RunContext,
  detail?: string,
): Promise<Measurement & Observations> {
  const before = context.collectsHealth ? await sampleCounters(load, context) : undefined;
  const cpuPercent = context.sensors.watchCpu?.();
  const power = watchPower(context);
  const onTick: Phase['onTick'] = (progress) => {
    power.tick();
    return phase.onTick?.(progress);
  };
  const measurement = await load.measure('measure', { ...phase, onTick }, detail);
  const observed = { ...measurement, cpuPercent: cpuPercent?.(), powerWatts: power.meanWatts() };
  if (before === undefined) return observed;

  const after = await sampleCounters(load, context);
  if (typeof before === 'string' || typeof after === 'string') {
    const detail = [before, after].find((sample) => typeof sample === 'string');
    return { ...observed, warnings: [...observed.warnings, { kind: 'waf-unavailable', detail }] };
  }
  const temperatures = [before, after].flatMap(({ health }) => health.temperatureCelsius ?? []);
  return {
    ...observed,
    counters: { before, after },
    maxTemperatureCelsius: temperatures.length > 0 ? Math.max(...temperatures) : undefined,
  };
}
