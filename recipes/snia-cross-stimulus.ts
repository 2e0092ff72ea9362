// Follows Cross Stimulus Recovery in SNIA's PTS 2.0. It departs in ending a stage once it has written the drive 20 times.
import { recipe } from 'drivescore';
import { asItIs } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const sequential = { accessPattern: 'sequential', blockSize: '1M', runTime: '8h' } as const;
const STAGES = [
  { description: '1M sequential writes, after a purge', ...sequential },
  {
    description: '8K random writes, after sequential',
    accessPattern: 'random',
    blockSize: '8K',
    runTime: '6h',
  },
  { description: '1M sequential writes, after random', ...sequential },
] as const;

export default recipe(
  async ({ test, purge }) => {
    await purge();
    for (const stage of STAGES) {
      await test({
        ...{ ...stage, ...asItIs, writePercentage: 100, threads: 1, queueDepth: 32 },
        endEarly: { capacitiesWritten: 20 },
        answer: {
          question: 'Recovery after each change of load',
          figures: ['Recovery Time (s)', 'Last Plateau (MB/sec)'],
          chart: 'course',
        },
      });
    }
  },
  {
    question: QUESTIONS.change,
    purpose: "After SNIA's cross stimulus: the time to recover after each change of load",
  },
);
