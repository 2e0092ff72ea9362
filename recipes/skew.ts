// Follows SSD-iq (Haas and others, 2025): 4K random writes, skewed or on part of the drive. It departs in reaching steady
// state by our own rule, and in keeping the hot part of 80/20 and 90/10 in one piece.
import { recipe } from 'drivescore';
import { randomWrites, sequentialWrites, timeOn } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const SKEWS = {
  Uniform: 'uniform',
  '80/20': 'zoned:80/20:20/80',
  '90/10': 'zoned:90/10:10/90',
  'Zipf 0.8': 'zipf:0.8',
};
const figures = ['Drive Write Amplification', 'Implied WAF (estimate)', 'MB/sec Total'];

export default recipe(
  async ({ test, target }) => {
    // The estimate rests on these three.
    await test({ description: 'Sequential reads', ...sequentialWrites, writePercentage: 0, runTime: '1m' });
    await test({ description: 'Sequential writes', ...sequentialWrites, runTime: '1m' });
    await test({
      description: '4K sequential writes',
      ...randomWrites,
      accessPattern: 'sequential',
      runTime: '1m',
    });

    const writes = { ...randomWrites, runTime: timeOn(target, '30m', '10m') };
    for (const [at, distribution] of Object.entries(SKEWS)) {
      const answer = { question: 'WAF against skew', axis: 'Skew', at, figures };
      await test({ description: `${at} writes`, ...writes, distribution, answer });
    }
    for (const percentUsed of [90, 75, 50]) {
      const answer = {
        question: 'WAF against how full the drive is',
        axis: 'Percent used',
        at: percentUsed,
        figures,
      };
      await test({ description: `Uniform writes, ${percentUsed}% used`, ...writes, percentUsed, answer });
    }
  },
  {
    question: QUESTIONS.wear,
    purpose: 'WAF against skew and against how full the drive is',
    preparation: 'fast',
  },
);
