import { expect, test } from 'vitest';
import { RANDOM_READS, simulate } from './support.js';

test('a busy drive warms towards 70 degrees, and cools while it is idle', async () => {
  const { start, device, clock } = await simulate('iops=1000', [RANDOM_READS]);
  const celsius = async () => (await device.readHealth()).temperatureCelsius;
  const active = await start();
  await active.hold({ seconds: 60 });
  await active.stop();
  expect(await celsius()).toBe(Math.round(70 - 40 / Math.E));
  await clock.sleep(3600);
  await (await start()).stop();
  expect(await celsius()).toBe(30);
});

test('a drive at its limit runs at half speed, and counts it', async () => {
  const { start, device } = await simulate('iops=1000,throttle=50', [RANDOM_READS]);
  const active = await start();
  const { ios } = (await active.measure({ seconds: 100 })).streams[0].read.series;
  expect([ios[30], ios[90]]).toEqual([1000, 500].map((iops) => expect.closeTo(iops, -1)));
  // It is halfway to 70 degrees after 60 s x ln 2.
  expect(await device.readHealth()).toMatchObject({ throttleEvents: 1, throttleSeconds: 100 - 42 });
});
