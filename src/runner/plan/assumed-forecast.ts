import type { Forecast } from '../../engine/engine.js';
import { sumOf } from '../../model/sum.js';
import { meanBytes } from '../../model/workload/shape.js';
import { staleShare } from '../../model/workload/steady-profile.js';
import type { Workload } from '../../model/workload/workload.js';
import { rewritesInOrder } from '../../model/workload/write-pattern.js';
import { bytesPerFlashByte, limitedWriteBytesPerSecond } from '../prepare/steady/writers.js';

/** No drive has been measured yet, so the plan's times rest on this, and say so. */
export const ASSUMED_WRITE_BYTES_PER_SECOND = 500e6;
const ASSUMED_LATENCY_SECONDS = { read: 80e-6, write: 20e-6 };

/** What a stream would write with the drive to itself. */
function writeBytesPerSecond(workload: Workload): number {
  const { writePercentage, queueDepth, think, threads = 1 } = workload;
  const writes = writePercentage / 100;
  const latencySeconds = writes * ASSUMED_LATENCY_SECONDS.write + (1 - writes) * ASSUMED_LATENCY_SECONDS.read;
  const iops = 1 / (latencySeconds / queueDepth + (think ? think.seconds / (think.burstIos * threads) : 0));
  const byDepth = iops * writes * meanBytes(workload, 'write');
  const byDrive = ASSUMED_WRITE_BYTES_PER_SECOND * bytesPerFlashByte(workload);
  return Math.min(byDepth, byDrive, limitedWriteBytesPerSecond(workload) ?? Infinity);
}

/** For a real drive, whose speed is not known before it has run. */
export function assumedForecast(workloads: readonly Workload[], flashPerData: number): Forecast {
  const wanted = sumOf(workloads, writeBytesPerSecond);
  const granted = Math.min(1, ASSUMED_WRITE_BYTES_PER_SECOND / wanted);
  const flashWanted = sumOf(workloads, (workload) => {
    const amplification = rewritesInOrder(workload) ? 1 : 1 / staleShare(flashPerData);
    return (writeBytesPerSecond(workload) * amplification) / bytesPerFlashByte(workload);
  });
  return {
    writeBytesPerSecond: granted * wanted,
    flashBytesPerSecond: granted * flashWanted,
    realSecondsPerSecond: 1,
  };
}
