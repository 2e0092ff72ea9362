// Follows the TrimRate suite of facebookincubator/FioSynth: random trims at depth 1, up to a minute at each size. It departs
// in taking fewer sizes, and in giving each a part of the drive that it trims only once, so that every trim meets data.
import { recipe } from 'drivescore';
import { asItIs } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const SIZES = {
  '4K': 2 ** 12,
  '64K': 2 ** 16,
  '1M': 2 ** 20,
  '16M': 2 ** 24,
  '256M': 2 ** 28,
  '3G': 3 * 2 ** 30,
};
const PARTS = 8;

export default recipe(
  async ({ test, purge, initialize, target, options }) => {
    const part = (number: number) =>
      ({ share: `${number}/${PARTS}`, accessPattern: 'random', writePercentage: 0, queueDepth: 1 }) as const;
    const trims = { trimPercentage: 100, distribution: 'no-repeat', ioSize: 'range' };
    const usedBytes = options.demoMode ? Math.min(target.capacityBytes, 2 ** 28) : target.capacityBytes;
    const reader = { name: 'reader', ...part(1), blockSize: '4K' };
    const trimmer = {
      name: 'trimmer',
      ...part(2),
      ...trims,
      blockSize: '1M',
      rateLimit: `${Math.ceil(usedBytes / PARTS / 60)}B/s`,
    };
    await purge();
    await initialize();

    for (const [description, streams] of Object.entries({
      'Reads alone': [reader],
      'Reads beside trims': [reader, trimmer],
    })) {
      const answer = { question: 'What trims do to reads', figures: ['p99.9 read', 'p99 read', 'IOPS Read'] };
      await test({ description, ...asItIs, streams, runTime: '1m', answer });
    }
    const fitting = Object.entries(SIZES).filter(([, bytes]) => 2 * bytes * PARTS <= usedBytes);
    for (const [index, [blockSize]] of fitting.entries()) {
      await test({
        description: `${blockSize} trims`,
        ...{ ...asItIs, ...part(3 + index), ...trims, blockSize, runTime: '1m' },
        answer: {
          question: 'Trim speed by size',
          axis: 'Size',
          at: blockSize,
          figures: ['MB/sec Trim', 'IOPS Trim', 'Max Latency Trim'],
        },
      });
    }
  },
  { question: QUESTIONS.latency, purpose: 'Trim speed by size, and what trims do to reads' },
);
