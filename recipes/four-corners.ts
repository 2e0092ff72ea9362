import { recipe } from 'drivescore';
import { QUESTIONS } from './lib/questions.js';

const random = { accessPattern: 'random', blockSize: '4K', queueDepth: 1 } as const;
const sequential = { accessPattern: 'sequential', blockSize: '128K', queueDepth: 32 } as const;

// The names, times and write-through I/O are StorScore's, so that its results line up with these in one report.
const method = { writeThrough: true, warmupTime: '60s', runTime: '1h' };

export default recipe(
  async ({ test }) => {
    await test({ description: '4k Random Reads', writePercentage: 0, ...random, ...method });
    await test({ description: '4k Random Writes', writePercentage: 100, ...random, ...method });
    await test({ description: '128k Sequential Reads', writePercentage: 0, ...sequential, ...method });
    await test({ description: '128k Sequential Writes', writePercentage: 100, ...sequential, ...method });
  },
  {
    question: QUESTIONS.first,
    purpose:
      "StorScore's four corners: random at depth 1 and sequential, written through. Not a data sheet's conditions",
  },
);
