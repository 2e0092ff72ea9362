import { recipe } from 'drivescore';
import { hourLong } from './lib/storscore-settings.js';
import { QUESTIONS } from './lib/questions.js';

const mainSizes = ['1M', '8K', '4K', '1K'];
const otherSizes = ['2M', '512K', '64K', '16K'];
const extremeDepths = [256, 1];
const middleDepths = [64, 16, 4];

export default recipe(
  async ({ matrix, include }) => {
    const slice = (blockSizes: string[], queueDepths: number[]) =>
      matrix({
        accessPatterns: ['sequential', 'random'],
        writePercentages: [100, 30, 0],
        blockSizes,
        queueDepths,
        ...hourLong,
        warmupTime: '5m',
      });

    // The outline comes first and the detail later, so that a run that is stopped early still tells much.
    await slice(mainSizes, extremeDepths);
    await include('targeted');
    await slice(otherSizes, extremeDepths);
    await slice(mainSizes, middleDepths);
    await slice(otherSizes, middleDepths);
  },
  {
    question: QUESTIONS.model,
    purpose:
      'The full qualification: 240 combinations of pattern, mix, size and depth, and the targeted tests',
  },
);
