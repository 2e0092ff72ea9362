import { expect, test } from 'vitest';
import { offBy, RANDOM_WRITES, runFor, SEQUENTIAL_WRITES, simulate, writtenBytes } from './support.js';

test.each([
  ['random writes', [RANDOM_WRITES]],
  ['sequential writes', [SEQUENTIAL_WRITES]],
  ['a mix at depth 1', [{ ...RANDOM_WRITES, writePercentage: 70, queueDepth: 1 }]],
  ['a limited writer', [{ ...SEQUENTIAL_WRITES, rateLimit: { unit: 'ios', perSecond: 100 } }]],
  ['two streams', [RANDOM_WRITES, { ...RANDOM_WRITES, writePercentage: 50 }]],
])('the forecast for %s is near what the simulation then writes', async (_, workloads) => {
  const { start, engine, device, load } = await simulate('capacity=128M,op=0.28', workloads, { fill: true });
  const active = await start();
  await runFor(2, active, device);
  const before = writtenBytes(active.progress());
  const bytesPerSecond = (writtenBytes(await active.hold({ seconds: 2 })) - before) / 2;
  const forecast = engine.forecast(
    load.jobs.map(({ workload }) => workload),
    device.identity.capacityBytes,
  );
  expect(offBy(forecast.writeBytesPerSecond, bytesPerSecond)).toBeLessThan(0.2);
});
