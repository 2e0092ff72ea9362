// Follows no standard. The size is that of a purged drive's cache; a cache that shrinks as the drive fills shows in the
// later tests, which rewrite a full one.
import { recipe } from 'drivescore';
import { asItIs, sequentialWrites } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const once = { ...sequentialWrites, ...asItIs, ioSize: 'range' };

export default recipe(
  async ({ test, purge, idle }) => {
    await purge();
    await test({
      description: 'Writes to a purged drive',
      ...once,
      answer: {
        question: 'The write cache and the plateaus',
        figures: [
          'Write Cache (GB)',
          'First Plateau (MB/sec)',
          'Second Plateau (MB/sec)',
          'Last Plateau (MB/sec)',
        ],
        chart: 'course',
      },
    });
    for (const seconds of [10, 30, 100, 300, 1000, 3000]) {
      await idle(seconds);
      await test({
        description: `Writes after ${seconds} s of idle time`,
        ...once,
        answer: {
          question: 'The cache against idle time',
          axis: 'Idle (s)',
          at: seconds,
          figures: ['Write Cache (GB)', 'MB/sec Total'],
          enough: 'Seconds of idle time that restore the cache',
        },
      });
    }
  },
  {
    question: QUESTIONS.change,
    purpose: "An SLC cache's size, the speed of each plateau, and the idle time that it needs",
  },
);
