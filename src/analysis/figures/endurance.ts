import type { Figures } from '../../model/results/columns.js';
import type { Health } from '../../model/results/health.js';
import type { DeviceIdentity, TestResult } from '../../model/results/results.js';
import type { Warning } from '../../model/results/warnings.js';
import { formatSeconds, GIB } from '../../model/units.js';
import { withoutUndefined } from '../../model/without-undefined.js';
import type { Measurement } from '../cohort/cohort.js';
import type { Ratio } from './counters.js';
import { writeAmplification } from './write-amplification.js';

export interface Endurance {
  /** The columns that limits and recipes can refer to. */
  figures: Figures;
  /** The other columns that come from the drive's counters, by name. */
  facts: Measurement['facts'];
  warnings: Warning[];
}

function increase(before: number | undefined, after: number | undefined): number | undefined {
  return before === undefined || after === undefined || after < before ? undefined : after - before;
}

/** Flash behind each byte in use. A file or directory says nothing of how full the rest of the drive is. */
function capacities(
  test: TestResult,
  device: DeviceIdentity,
  health: Health | undefined,
): { rawBytes?: number; rawPerUsed?: number } {
  if (device.type === 'hdd' || ['directory', 'file', 'volume'].includes(device.kind))
    return { rawBytes: health?.rawCapacityBytes };
  const rawBytes =
    health?.rawCapacityBytes ??
    (device.capacityBytes ? 2 ** Math.ceil(Math.log2(device.capacityBytes)) : undefined);
  const usedBytes = test.partitionBytes ?? device.capacityBytes;
  return { rawBytes, rawPerUsed: rawBytes && usedBytes ? rawBytes / usedBytes : undefined };
}

const MOST_GAP_TO_STEADY = 0.05;

/** A drive may collect in cycles that outlast a test, whose figures then depend on where in the cycle it fell. */
function gapToSteady({ steadyState }: TestResult, drive: Ratio | undefined): Warning[] {
  const steady = steadyState?.verdict === 'steady' ? steadyState.writeAmplification : undefined;
  if (!steady || !drive) return [];
  const gap = Math.max(drive.low / steady - 1, 1 - drive.high / steady);
  const detail = `${drive.value.toFixed(2)} against ${steady.toFixed(2)}`;
  return gap > MOST_GAP_TO_STEADY ? [{ kind: 'waf-differs', detail }] : [];
}

/** Everything that a test's health counters say. A figure that they do not bear out is absent, with a warning. */
export function enduranceFigures(test: TestResult, device: DeviceIdentity): Endurance {
  if (test.status !== 'complete') return { figures: {}, facts: {}, warnings: [] };
  const [before, after] = [test.counters?.before, test.counters?.after];
  const { filesystem, drive, total, nandBytes, warnings } = writeAmplification(test);
  warnings.push(...gapToSteady(test, drive));
  const { rawBytes, rawPerUsed } = capacities(test, device, after?.health);
  const ratedCycles = after?.health.ratedCycles;
  const driveWritesPerDay = (years: number): number | undefined =>
    drive && ratedCycles && rawPerUsed ? (ratedCycles * rawPerUsed) / (drive.value * 365 * years) : undefined;
  const seconds =
    increase(before?.atSeconds, after?.atSeconds) || Math.max(...test.streams.map((each) => each.seconds));
  const temperatures = [
    test.maxTemperatureCelsius,
    before?.health.temperatureCelsius,
    after?.health.temperatureCelsius,
  ].filter((celsius) => celsius !== undefined);

  const throttleEvents = increase(before?.health.throttleEvents, after?.health.throttleEvents);
  const throttleSeconds = increase(before?.health.throttleSeconds, after?.health.throttleSeconds);
  if (throttleEvents || throttleSeconds) {
    const times = throttleEvents === 1 ? 'once' : `${throttleEvents} times`;
    warnings.push({
      kind: 'throttled',
      detail: throttleSeconds ? `for ${formatSeconds(throttleSeconds)}` : times,
    });
  }
  return {
    figures: withoutUndefined({
      'Filesystem Write Amplification': filesystem?.value,
      'Drive Write Amplification': drive?.value,
      'Total Write Amplification': total?.value,
      'NAND Writes (GB)': nandBytes && nandBytes / 1e9,
      'NAND Write BW (MB/sec)': nandBytes && nandBytes / seconds / 1e6,
      'DWPD 3yr': driveWritesPerDay(3),
      'DWPD 5yr': driveWritesPerDay(5),
      'Endurance (TBW)': drive && ratedCycles && rawPerUsed && (ratedCycles * rawBytes!) / drive.value / 1e12,
      'Max Temperature (C)': temperatures.length > 0 ? Math.max(...temperatures) : undefined,
    }),
    facts: withoutUndefined({
      'Smart Collector': after?.health.collector,
      'Model Family': after?.health.modelFamily,
      'Raw Capacity (GiB)': rawBytes && rawBytes / GIB,
      Overprovisioning: rawPerUsed && 100 * (rawPerUsed - 1),
      'Wear Range Before': before?.health.wearRange,
      'Wear Range After': after?.health.wearRange,
      'Rated PE Cycles': ratedCycles,
      'Drive Write Amplification Low': drive?.low,
      'Drive Write Amplification High': drive?.high,
      'Throttle Events': throttleEvents,
      'Throttle Time': throttleSeconds,
    }),
    warnings,
  };
}
