// Follows SSD-iq (Haas and others, 2025): one reader beside random writes with Poisson arrivals. It departs in choosing the
// offered rates from round numbers below what the drive sustains, so that like drives meet at the same ones.
import { recipe } from 'drivescore';
import { asItIs, randomWrites, timeOn } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

const ROUND_RATES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((power) =>
  [1, 2, 3, 5, 7].map((digit) => digit * power),
);
const [STEPS, MOST_SHARE] = [6, 0.8];

export default recipe(
  async ({ test, target }) => {
    const runTime = timeOn(target, '10m', '5m');
    const steady = await test({ description: 'Random writes alone', ...randomWrites, runTime });
    const below = ROUND_RATES.filter(
      (rate, index) => index < STEPS || rate <= MOST_SHARE * steady['IOPS Total']!,
    );
    const reader = { name: 'reader', writePercentage: 0, queueDepth: 1 };

    // The heaviest first, so that no step finds a drive that has rested.
    for (const rate of [...below.slice(-STEPS).reverse(), 0]) {
      const writer = { name: 'writer', rateLimit: `${rate}iops`, arrivals: 'poisson' as const };
      await test({
        description: `Reads beside ${rate} writes a second`,
        ...{ ...randomWrites, ...asItIs, share: 'all', warmupTime: '30s', runTime },
        streams: rate > 0 ? [reader, writer] : [reader],
        answer: {
          question: 'Read latency against offered writes',
          axis: 'Offered write IOPS',
          at: rate,
          figures: ['p99 read', 'p99.9 read', 'Avg Latency Read', 'IOPS Write'],
        },
      });
    }
  },
  {
    question: QUESTIONS.latency,
    purpose: 'Read tail latency against offered writes, with Poisson arrivals',
    preparation: 'fast',
  },
);
