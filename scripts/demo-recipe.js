// The tests behind the README's picture: enough for every kind of chart, and short enough to simulate in seconds.
import { recipe } from 'drivescore';

const times = { warmupTime: '10s', runTime: '2m' };
const DEPTHS = [1, 4, 16, 64];
const SIZES = ['16K', '128K', '1M'];

export default recipe(async ({ test, matrix }) => {
  await matrix({
    ...times,
    accessPatterns: ['random'],
    writePercentages: [0, 30, 100],
    blockSizes: ['4K'],
    queueDepths: DEPTHS,
  });
  await matrix({
    ...times,
    accessPatterns: ['sequential'],
    writePercentages: [0, 100],
    blockSizes: SIZES,
    queueDepths: [4],
  });
  for (const placed of [false, true]) {
    await test({
      description: `4 logs, ${placed ? 'with' : 'without'} placement`,
      warmupTime: '1m',
      runTime: '30m',
      writePercentage: 100,
      accessPattern: 'sequential',
      blockSize: '128K',
      queueDepth: 4,
      streams: [1, 2, 4, 8].map((rate, index) => ({
        name: `log ${index + 1}`,
        rateLimit: `${0.03 * rate}MB/s`,
        placement: placed ? index + 1 : undefined,
      })),
    });
  }
});
