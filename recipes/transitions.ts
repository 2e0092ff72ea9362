import { recipe } from 'drivescore';
import { unprepared } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

const doublings = Array.from({ length: 12 }, (_, power) => 2 ** power);

const workloads = doublings.flatMap((sizeKib) =>
  doublings.flatMap((queueDepth) =>
    [0, 100].flatMap((writePercentage) =>
      (['random', 'sequential'] as const).map((accessPattern) => ({
        blockSize: `${sizeKib}K`,
        queueDepth,
        writePercentage,
        accessPattern,
      })),
    ),
  ),
);

export default recipe(
  async ({ test }) => {
    await test({
      description: 'Targeted Transition Init',
      writePercentage: 100,
      accessPattern: 'sequential',
      blockSize: '2M',
      queueDepth: 128,
      runTime: '2h',
      ...unprepared,
    });
    // No warm-up: the moments after each change are what this recipe is for.
    for (const [index, workload] of workloads.entries())
      await test({ description: `Targeted Transition ${index}`, ...workload, runTime: '10m', ...unprepared });
  },
  {
    question: QUESTIONS.change,
    purpose: 'How the drive takes a change of workload: 576 in a row, with no preparation between them',
  },
);
