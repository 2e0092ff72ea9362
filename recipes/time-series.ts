import { recipe } from 'drivescore';
import { unprepared } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

const TOTAL_MINUTES = 7 * 60;
const SLICE_MINUTES = 10;

export default recipe(
  async ({ test, purge, initialize }) => {
    for (const accessPattern of ['random', 'sequential'] as const) {
      await purge();
      await initialize();
      for (let minute = 0; minute < TOTAL_MINUTES; minute += SLICE_MINUTES) {
        await test({
          description: `1M ${accessPattern} writes from minute ${minute}`,
          writePercentage: 100,
          accessPattern,
          blockSize: '1M',
          queueDepth: 32,
          runTime: `${SLICE_MINUTES}m`,
          ...unprepared,
        });
      }
    }
  },
  {
    question: QUESTIONS.change,
    purpose: 'How write speed drifts over seven hours from a fresh fill, random and then sequential',
  },
);
