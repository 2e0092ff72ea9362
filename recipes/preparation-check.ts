// Each load is measured after strict preparation, and after fast. The last fast test takes over the state of the one before.
import { recipe } from 'drivescore';
import { randomWrites, sequentialWrites, timeOn } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const LOADS = {
  '128K sequential writes': sequentialWrites,
  '4K random reads': { ...randomWrites, writePercentage: 0 },
  '64K random writes': { ...randomWrites, blockSize: '64K' },
  '4K random writes': randomWrites,
  '4K random 70/30': { ...randomWrites, writePercentage: 30 },
};

export default recipe(
  async ({ test, purge, target }) => {
    for (const preparation of ['strict', 'fast'] as const) {
      await purge();
      for (const [at, load] of Object.entries(LOADS)) {
        await test({
          description: `${at}, ${preparation}`,
          ...{ ...load, preparation, warmupTime: '1m', runTime: timeOn(target, '30m', '20m') },
          answer: {
            question: 'Fast preparation against strict',
            axis: 'Load',
            at,
            line: preparation,
            figures: ['MB/sec Total', 'Drive Write Amplification'],
          },
        });
      }
    }
  },
  { question: QUESTIONS.method, purpose: 'A few loads prepared both ways, and their differences' },
);
