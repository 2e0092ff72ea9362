import { plainWorkload } from '../../src/model/workload/workload.js';
import { openSimulator } from '../../src/sim/open.js';

export const RANDOM_WRITES = {
  writePercentage: 100,
  accessPattern: 'random',
  blockSizeBytes: 4096,
  queueDepth: 32,
};
export const RANDOM_READS = { ...RANDOM_WRITES, writePercentage: 0 };
export const SEQUENTIAL_WRITES = {
  ...RANDOM_WRITES,
  accessPattern: 'sequential',
  blockSizeBytes: 128 * 1024,
};
export const DEVICE_OPTIONS = { targetType: 'auto', rawDisk: false, purge: true, activeRangePercent: 100 };

/** A simulated drive with a share for each workload, and the load that runs them. */
export async function simulate(
  options,
  workloads,
  { fill = false, percentUsed = 100, job = {}, seed = 1 } = {},
) {
  const simulator = openSimulator(`sim:${options}`, DEVICE_OPTIONS, seed);
  const { device, engine } = simulator;
  const { regions } = await device.layOut({ streams: workloads.length, percentUsed });
  const controller = new AbortController();
  const { signal } = controller;
  const loadOf = (workloadOf) => ({
    label: 'test',
    placement: device.placement.routes[0],
    jobs: regions.map((region, index) => {
      const workload = plainWorkload(workloadOf(workloads[index], region));
      return { name: `stream ${index + 1}`, region, seed: seed + index, workload, ...job };
    }),
  });
  if (fill) {
    const twice = ({ placement }, { lengthBytes }) => ({
      ...SEQUENTIAL_WRITES,
      placement,
      ioLimitBytes: 2 * lengthBytes,
    });
    const active = await engine.start(loadOf(twice), signal);
    await active.hold({ seconds: Infinity });
    await active.stop();
  }
  const load = loadOf((workload) => workload);
  return { ...simulator, load, controller, signal, start: () => engine.start(load, signal) };
}

export const writtenBytes = ({ jobs }) => jobs.reduce((sum, { write }) => sum + write.bytes, 0);

/** Runs on while that many more capacities are written, and gives the figures of that stretch. */
export async function runFor(capacities, active, device) {
  const [before, start] = [await device.readHealth(), active.progress()];
  const goal = writtenBytes(start) + capacities * device.identity.capacityBytes;
  const end = await active.hold({ seconds: Infinity, onTick: (progress) => writtenBytes(progress) >= goal });
  const after = await device.readHealth();
  const growth = (counter) => after[counter].count - before[counter].count;
  const ios = ({ jobs }) => jobs.reduce((sum, { read, write }) => sum + read.ios + write.ios, 0);
  return {
    waf: growth('nandWritten') / growth('hostWritten'),
    iops: (ios(end) - ios(start)) / (end.seconds - start.seconds),
  };
}

export const offBy = (value, expected) => Math.abs(value / expected - 1);
