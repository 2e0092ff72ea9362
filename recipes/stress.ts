import { recipe } from 'drivescore';
import { unprepared } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

const HOURS = 24;

export default recipe(
  async ({ matrix }) => {
    for (let hour = 1; hour <= HOURS; hour++) {
      await matrix({
        description: `Hour ${hour}`,
        accessPatterns: ['random', 'sequential'],
        writePercentages: [0, 100],
        blockSizes: ['4K', '1M'],
        queueDepths: [32],
        runTime: '7.5m',
        ...unprepared,
      });
    }
  },
  {
    question: QUESTIONS.first,
    purpose: 'A burn-in, meant for hard disks: eight workloads in turn, every hour for a day',
  },
);
