import { recipe, type RecipeContext, type TestOptions } from 'drivescore';
import { QUESTIONS } from './lib/questions.js';

/** Short enough to try anywhere, and so too short to qualify a drive. */
function briefOn({ kind }: RecipeContext['target']): Partial<TestOptions> {
  const times = { warmupTime: '0.5s', runTime: '2s' };
  if (kind === 'simulated') return times;
  // A scratch file cannot bring the drive beneath it to steady state, however long it is written.
  return kind === 'disk'
    ? { ...times, steadyState: { roundTime: '0.5s', maxTime: '4s' } }
    : { ...times, precondition: false };
}

const random = { accessPattern: 'random', blockSize: '4K', queueDepth: 1 } as const;
const sequential = { accessPattern: 'sequential', blockSize: '128K', queueDepth: 32 } as const;

export default recipe(
  async ({ test, target }) => {
    const brief = briefOn(target);
    await test({ description: '4K Random Reads', writePercentage: 0, ...random, ...brief });
    await test({ description: '4K Random Writes', writePercentage: 100, ...random, ...brief });
    await test({ description: '128K Sequential Reads', writePercentage: 0, ...sequential, ...brief });
    await test({ description: '128K Sequential Writes', writePercentage: 100, ...sequential, ...brief });

    // A single file holds one stream.
    if (target.maxStreams < 3) return;
    await test({
      description: 'Log beside index',
      ...brief,
      streams: [
        { name: 'log', writePercentage: 100, ...sequential, queueDepth: 4, rateLimit: '50MB/s' },
        { name: 'index', count: 2, writePercentage: 30, ...random, queueDepth: 8 },
      ],
    });
  },
  {
    question: QUESTIONS.first,
    purpose: 'A first look: the four corners and a multi-stream test, in under a minute on a directory',
  },
);
