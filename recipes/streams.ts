import { recipe } from 'drivescore';
import { timeOn } from './lib/common.js';
import { QUESTIONS } from './lib/questions.js';

/** At equal rates, data that is written together also dies together, and placement has nothing to gain. */
const RATES = [1, 2, 4, 8];
/** Low enough that the drive keeps every rate up without placement too, so that both tests run the same load. */
const SHARE_OF_BANDWIDTH = 0.2;
const MANY = 64;
const MANY_STREAM_LOADS = [
  { name: '64 sequential streams', randomStreams: 0 },
  { name: '63 sequential streams, 1 random', randomStreams: 1 },
  { name: '1 sequential stream, 63 random', randomStreams: 63 },
];

export default recipe(
  async ({ test, target }) => {
    const times = { warmupTime: '1m', runTime: timeOn(target, '1h', '5m') };
    const tags = target.placementTags;
    const sequential = { writePercentage: 100, accessPattern: 'sequential', blockSize: '128K' } as const;

    const baseline = await test({
      ...sequential,
      description: '1 sequential stream',
      queueDepth: 32,
      runTime: '1m',
    });
    const slowestMegabytes =
      (SHARE_OF_BANDWIDTH * baseline['MB/sec Total']!) / RATES.reduce((sum, rate) => sum + rate);

    // The placed test runs on any drive, so that a cohort shares it. The plan and the report say if it is not placed.
    for (const placed of [false, true]) {
      await test({
        ...times,
        ...sequential,
        description: `4 streams at rates 1:2:4:8, ${placed ? 'with' : 'without'} placement`,
        queueDepth: 4,
        fitted: ['rateLimit', 'placement'],
        streams: RATES.map((rate, index) => ({
          name: `rate ${rate}`,
          rateLimit: `${(rate * slowestMegabytes).toFixed(6)}MB/s`,
          placement: placed ? Math.min(index + 1, tags || RATES.length) : undefined,
        })),
      });
    }

    for (const { name, randomStreams } of MANY_STREAM_LOADS) {
      for (const placed of tags > 1 ? [false, true] : [false]) {
        await test({
          ...times,
          description: `${name}, ${placed ? 'with' : 'without'} placement`,
          writePercentage: 100,
          blockSize: '4K',
          queueDepth: 1,
          fitted: ['placement'],
          streams: Array.from({ length: MANY }, (_, index) => {
            const accessPattern = index < MANY - randomStreams ? 'sequential' : 'random';
            // The random streams share the last tag, and the sequential ones take turns at the others.
            const tag = accessPattern === 'random' ? tags : 1 + (index % (tags - Math.sign(randomStreams)));
            return {
              name: `${accessPattern} ${index + 1}`,
              accessPattern,
              placement: placed ? tag : undefined,
            };
          }),
        });
      }
    }

    // Eight logs, two at each rate. Right, a tag holds logs of like rates; wrong, it holds the most unlike.
    const logs = RATES.flatMap((rate) => [rate, rate]);
    const assignments = {
      'like with like': (index: number, count: number) => Math.floor((index * count) / logs.length),
      'fast with slow': (index: number, count: number) => index % count,
    };
    for (const [line, tagOf] of Object.entries(assignments)) {
      const counts = line === 'like with like' ? [1, 2, 4, 8] : [2, 4];
      for (const count of counts.filter((each) => tags > 1 && each <= tags)) {
        await test({
          ...{ ...times, ...sequential, queueDepth: 4, fitted: ['rateLimit'] },
          description: `8 logs on ${count} of the tags, ${line}`,
          streams: logs.map((rate, index) => ({
            name: `log ${index + 1}`,
            rateLimit: `${((rate * slowestMegabytes) / 2).toFixed(6)}MB/s`,
            placement: 1 + tagOf(index, count),
          })),
          answer: {
            question: 'WAF against the number of tags',
            axis: 'Tags',
            at: count,
            line,
            figures: ['Drive Write Amplification'],
            enough: 'Tags that this load needs',
          },
        });
      }
    }
  },
  {
    question: QUESTIONS.wear,
    purpose: 'What placement does to WAF, how many tags a load needs, and what a wrong assignment costs',
  },
);
