import { expect, test } from 'vitest';
import { counters, drive, measured, report } from '../../support/cohorts.js';

/** The test writes a million 4 KiB blocks: 4.096 GB, or so many sectors. */
const SECTORS = 8e6;

async function rowWith(readings, facts = {}, device = {}) {
  const writes = measured('writes', { writePercentage: 100 }, { counters: counters(readings), ...facts });
  return (await report([drive('A', [writes], { device })])).rows[0];
}

test('every endurance column follows from the counters', async () => {
  const row = await rowWith(
    {
      host: 1.25 * SECTORS,
      nand: 5 * SECTORS,
      ratedCycles: 3650,
      rawCapacityBytes: 1.2e12,
      modelFamily: 'Family',
      before: { wearRange: 3, temperatureCelsius: 40, throttleEvents: 1, throttleSeconds: 10 },
      after: { wearRange: 5, temperatureCelsius: 71, throttleEvents: 3, throttleSeconds: 40 },
    },
    { partitionBytes: 8e11, cpuPercent: 12, powerWatts: 230 },
  );
  expect(row).toMatchObject({
    'Filesystem Write Amplification': 1.25,
    'Drive Write Amplification': 4,
    'Total Write Amplification': 5,
    'NAND Writes (GB)': 20.48,
    'NAND Write BW (MB/sec)': 204.8,
    'Raw Capacity (GiB)': expect.closeTo(1117.587, 3),
    Overprovisioning: expect.closeTo(50),
    'Rated PE Cycles': 3650,
    'DWPD 3yr': expect.closeTo(1.25),
    'DWPD 5yr': expect.closeTo(0.75),
    'Wear Range Before': 3,
    'Wear Range After': 5,
    'Max Temperature (C)': 71,
    'Throttle Events': 2,
    'Throttle Time': 30,
    'Smart Collector': 'nvme',
    'Model Family': 'Family',
    'CPU Util': 12,
    'System Power (W)': 230,
    Warnings: 'throttled',
  });
});

test('an unknown raw capacity is the next power of two, and a directory has no over-provisioning', async () => {
  const readings = { host: SECTORS, nand: SECTORS, ratedCycles: 3000 };
  expect(await rowWith(readings)).toMatchObject({
    'Raw Capacity (GiB)': 1024,
    Overprovisioning: expect.closeTo(14.53, 2),
  });
  expect(await rowWith(readings, {}, { kind: 'directory' })).toMatchObject({
    Overprovisioning: null,
    'DWPD 5yr': null,
  });
});

const zero = { nandWritten: { count: '0', unitBytes: 512, source: 'log' } };

test.each([
  [{ host: SECTORS }, 'the drive has no NAND write counter'],
  [{ host: SECTORS, missingReason: 'the log page is refused' }, 'the log page is refused'],
  [{ host: SECTORS, nand: 0 }, 'the NAND counter is stuck'],
  [{ host: SECTORS, before: zero, after: zero }, 'the NAND counter reads zero'],
  [{ host: SECTORS, nand: -5 }, 'the NAND counter fell'],
  [{ host: 0, nand: 0, unitBytes: 32 * 2 ** 30 }, 'too coarse: it moves in steps of 32 GiB'],
  [{ host: 2, nand: 3, unitBytes: 2 ** 31 }, 'too coarse for so short a test'],
  [{ host: SECTORS / 1000, nand: SECTORS }, 'its unit is wrong or the writes stayed in a cache'],
  [{ host: SECTORS, nand: SECTORS / 2 }, 'its unit is wrong or it leaves out a cache'],
])('counters %j give no amplification, and say why', async (readings, reason) => {
  const row = await rowWith({ ratedCycles: 3000, ...readings });
  expect(row).toMatchObject({
    'Drive Write Amplification': null,
    'DWPD 5yr': null,
    'NAND Writes (GB)': null,
  });
  expect(row.Notes).toContain(reason);
});

test('a coarse counter gives a range, a step wide at each end', async () => {
  expect(await rowWith({ host: 40, nand: 80, unitBytes: 102_400_000 })).toMatchObject({
    'Drive Write Amplification': 2,
    'Drive Write Amplification Low': expect.closeTo(79 / 41, 9),
    'Drive Write Amplification High': expect.closeTo(81 / 39, 9),
    Notes: expect.stringContaining('drive between 1.93 and 2.08'),
  });
});

test('a test that only read has no amplification, and no warning about it', async () => {
  const { rows } = await report([
    drive('A', [measured('reads', {}, { counters: counters({ host: 0, nand: 0 }) })]),
  ]);
  expect(rows[0]).toMatchObject({ 'Drive Write Amplification': null, Warnings: null });
});
