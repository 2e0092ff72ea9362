import { recipe } from 'drivescore';
import { unprepared } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

// Flash draws most while every die programs; a hard disk, while its arm never rests.
const ssd = { description: 'Max Power for SSD', accessPattern: 'sequential', blockSize: '2M' } as const;
const hdd = { description: 'Max Power for HDD', accessPattern: 'random', blockSize: '4K' } as const;

export default recipe(
  ({ test, target }) =>
    test({
      ...(target.isHdd ? hdd : ssd),
      writePercentage: 100,
      queueDepth: 128,
      runTime: '2h',
      ...unprepared,
    }),
  { question: QUESTIONS.first, purpose: 'The load that draws the most power and makes the most heat' },
);
