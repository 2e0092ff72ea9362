import { recipe } from 'drivescore';
import { hourLong } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

export default recipe(
  ({ matrix, target }) =>
    matrix({
      accessPatterns: ['sequential', 'random'],
      writePercentages: [100, 30, 0],
      blockSizes: target.isHdd ? ['2M', '4K'] : ['2M', '8K', '4K'],
      queueDepths: [256, 1],
      ...hourLong,
    }),
  { question: QUESTIONS.model, purpose: 'The extremes of size and depth, for reads, writes and a mix' },
);
