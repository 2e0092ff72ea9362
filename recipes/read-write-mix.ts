import { recipe } from 'drivescore';
import { hourLong } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe(
  ({ matrix }) =>
    matrix({
      accessPatterns: ['sequential', 'random'],
      writePercentages: [30],
      blockSizes: ['2M', '8K', '4K'],
      queueDepths: [32, 1],
      ...hourLong,
    }),
  { question: QUESTIONS.model, purpose: '70% reads beside 30% writes, at three sizes and two depths' },
);
